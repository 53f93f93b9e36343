/** A quantity against L, refitted as the user picks the ansatz and L_min. */
import { ANSATZE, curveOf, measured } from './ansatz.js';
import { attempt, latest } from './api.js';
import { card, choices, fill, h, offer, remember, table } from './dom.js';
import { level, quality, withError } from './format.js';
import { guide, Plot } from './plot.js';
import { symbol, symbolText } from './symbols.js';
import { paragraphs } from './warnings.js';

/** @param {Fits} fits @param {Fit | null} chosen */
function fitTable(fits, chosen) {
  const names = Object.keys(fits.preferred?.parameters ?? {});
  return table([symbol('l_min'), ...names, 'χ² / dof', 'level'], fits.fits.map((fit) =>
    [String(fit.l_min), ...names.map((name) => withError(fit.parameters[name])), quality(fit), level(fit)]
      .map((text) => (fit.l_min === chosen?.l_min ? h('strong', {}, text) : text))));
}

/** Those of the fitted sizes only, as the others would dwarf them. @param {Point[]} points @param {Fit | null} fit @returns {Series[]} */
function residualsOf(points, fit) {
  if (!fit?.residuals) return [];
  const data = fit.residuals.flatMap((y, i) => (y == null || points[i].size < fit.l_min ? [] : [{ x: points[i].size, y, error: 1 }]));
  return [{ kind: 'points', colour: 0, data }, guide(points.map(({ size }) => ({ x: size, y: 0 })))];
}

/** @param {number} id */
export function fitPanel(id) {
  const [plot, residuals] = [new Plot(`study-${id}-fit`), new Plot(`study-${id}-residuals`)];
  residuals.element.classList.add('low');
  const details = h('div');
  const menus = { observable: h('select'), ansatz: h('select'), l_min: h('select') };
  offer(menus.ansatz, Object.entries(ANSATZE).map(([name, { label }]) => [name, label]), choices().get('ansatz'));
  const constants = Object.entries({ k: '1', m: '-1.5', delta: '0.5', limit: '0' }).map(([name, usual]) => {
    const input = h('input', { type: 'number', step: 'any', value: choices().get(name) ?? usual });
    return { name, input, label: h('label', { hidden: true }, name, input) };
  });
  const controls = h('div', 'bar choices', h('label', {}, 'Quantity', menus.observable), h('label', {}, 'Ansatz', menus.ansatz),
    ...constants.map(({ label }) => label), h('label', {}, 'From size', menus.l_min));
  const element = card('Scaling', [plot.saveButton], controls, plot.element, residuals.element, details);
  const read = latest();
  let model = 0;

  const given = () => Object.fromEntries(constants.filter(({ label }) => !label.hidden).map(({ name, input }) => [name, input.value || '0']));
  async function load() {
    const observable = menus.observable.value;
    for (const { name, label } of constants) label.hidden = !ANSATZE[menus.ansatz.value].needs?.includes(name);
    /** @type {Fits | undefined} */
    const fits = await read(`/v1/studies/${id}/fits?${new URLSearchParams({ observable, ansatz: menus.ansatz.value, model: String(model), ...given() })}`);
    if (!fits) return;
    offer(menus.l_min, [['', 'preferred'], ...fits.fits.map((fit) => [String(fit.l_min)])], choices().get('l_min'));
    const chosen = fits.fits.find((fit) => String(fit.l_min) === menus.l_min.value) ?? fits.preferred;
    const values = fits.points.map(({ value }) => value);
    const sizes = { x: 'L', logX: true, ticksX: fits.points.map(({ size }) => size), aligned: true };
    plot.show({
      ...sizes, y: symbolText(observable), logY: Math.min(...values) > 0 && Math.max(...values) > 1.5 * Math.min(...values),
      series: [measured(fits.points), ...(chosen ? [curveOf(fits, chosen, 1)] : [])],
    });
    residuals.show({ ...sizes, y: 'residual / error', series: residualsOf(fits.points, chosen) });
    fill(details, fits.asymptotic?.value != null && h('p', {}, 'From these points alone, allowing for corrections to scaling, ', h('strong', {}, `p = ${withError(fits.asymptotic)}`), '.'),
      chosen && fitTable(fits, chosen), ...paragraphs(fits.warnings));
  }
  controls.onchange = () => {
    remember({ ...given(), observable: menus.observable.value, ansatz: menus.ansatz.value, l_min: menus.l_min.value });
    attempt(load);
  };

  /** @param {number} index among the study's models @param {string[]} names the quantities to offer, or none before there are data */
  async function show(index, names) {
    element.hidden = !names.length;
    model = index;
    if (element.hidden) return;
    offer(menus.observable, [...new Set(names)].map((name) => [name, symbolText(name)]), choices().get('observable'));
    await load();
  }
  return { element, show };
}
