/** A quantity against L, refitted as the user picks the ansatz and L_min. */
import { ANSATZE, curveOf, measured } from './ansatz.js';
import { card, choices, fill, h, offer, remember, table } from './dom.js';
import { level, quality, withError } from './format.js';
import { guide, Plot } from './plot.js';
import { symbol } from './symbols.js';
import { paragraphs } from './warnings.js';

/** @param {Fits} fits @param {Fit} chosen */
function fitTable(fits, chosen) {
  const names = Object.keys(chosen.parameters);
  return table([symbol('l_min'), ...names, 'χ² / dof', 'level'], fits.fits.map((fit) =>
    [String(fit.l_min), ...names.map((name) => withError(fit.parameters[name])), quality(fit), level(fit)]
      .map((text) => (fit.l_min === chosen.l_min ? h('strong', {}, text) : text))));
}

/** Those of the fitted sizes only, as the others would dwarf them. @param {Point[]} points @param {Fit | null} [fit] @returns {Series[]} */
function residualsOf(points, fit) {
  if (!fit?.residuals) return [];
  const data = fit.residuals.flatMap((y, i) => (y == null || points[i].size < fit.l_min ? [] : [{ x: points[i].size, y, error: 1 }]));
  return [{ kind: 'points', colour: 0, data }, guide(points.map(({ size }) => ({ x: size, y: 0 })), 'fit', false)];
}

/**
 * The caller fetches the fits that `query` asks for, whenever `onchange` tells it to, and gives them to `show`.
 * @param {string} title @param {string} file names the saved plots @param {() => void} onchange @param {Content} [firstControl]
 */
export function fitPanel(title, file, onchange, firstControl) {
  const [plot, residuals] = [new Plot(`${file}-fit`), new Plot(`${file}-residuals`)];
  residuals.element.classList.add('low');
  const details = h('div');
  const ansatz = offer(h('select'), Object.entries(ANSATZE).map(([name, { label }]) => [name, label]), choices().get('ansatz'));
  const smallest = h('select');
  const constants = Object.entries({ k: '1', m: '-1.5', delta: '0.5', limit: '0' }).map(([name, usual]) => {
    const input = h('input', { type: 'number', step: 'any', value: choices().get(name) ?? usual });
    return { name, input, label: h('label', { hidden: true }, name, input) };
  });
  const controls = h('div', 'bar choices', firstControl, h('label', {}, 'Ansatz', ansatz),
    ...constants.map(({ label }) => label), h('label', {}, 'From size', smallest));
  /** @type {() => void} */
  let redraw = () => {};

  /** @returns {Record<string, string>} */
  function query() {
    for (const { name, label } of constants) label.hidden = !ANSATZE[ansatz.value].needs?.includes(name);
    return { ansatz: ansatz.value, ...Object.fromEntries(constants.filter(({ label }) => !label.hidden).map(({ name, input }) => [name, input.value || '0'])) };
  }
  controls.onchange = ({ target }) => {
    remember({ ...query(), l_min: smallest.value });
    if (target === smallest) redraw();
    else onchange();
  };

  /** @param {Fits | undefined} fits none clears the panel @param {{x: string, y: string}} titles of the axes */
  function show(fits, titles) {
    redraw = () => show(fits, titles);
    offer(smallest, [['', 'preferred'], ...(fits?.fits ?? []).map((fit) => [String(fit.l_min)])], choices().get('l_min'));
    const chosen = fits?.fits.find((fit) => String(fit.l_min) === smallest.value) ?? fits?.preferred;
    const points = fits?.points ?? [];
    const values = points.map(({ value }) => value);
    const sizes = { x: titles.x, logX: true, ticksX: [...new Set(points.map(({ size }) => size))].sort((a, b) => a - b), aligned: true };
    plot.show({
      ...sizes, y: titles.y, logY: Math.min(...values) > 0 && Math.max(...values) > 1.5 * Math.min(...values),
      series: [measured(points), ...(fits && chosen ? [curveOf(fits, chosen, 1)] : [])],
    });
    residuals.show({ ...sizes, y: 'residual / error', series: residualsOf(points, chosen) });
    fill(details,
      fits?.asymptotic?.value != null && h('p', {}, 'From these points alone, allowing for corrections to scaling, ', h('strong', {}, `p = ${withError(fits.asymptotic)}`), '.'),
      fits && chosen && fitTable(fits, chosen), ...paragraphs(fits?.warnings ?? []));
  }
  return { element: card(title, [], controls, h('div', 'columns', h('div', {}, plot.element, residuals.element), details)), query, show };
}
