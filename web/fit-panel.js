/** A quantity against L, refitted as the user picks the ansatz and L_min. */
import { ANSATZE, curveOf, measured } from './ansatz.js';
import { json, refresher } from './api.js';
import { alerts, card, choices, fill, h, offer, remember, table } from './dom.js';
import { quality, withError } from './format.js';
import { Plot } from './plot.js';
import { symbol, symbolText } from './symbols.js';

/** @param {Fits} fits @param {Fit | null} chosen */
function scanTable(fits, chosen) {
  const names = Object.keys(fits.preferred?.parameters ?? {});
  return table([symbol('l_min'), ...names, 'χ² / dof', 'level'], fits.fits.map((fit) =>
    [String(fit.l_min), ...names.map((name) => withError(fit.parameters[name])), quality(fit), `${Math.round(100 * fit.level)}%`]
      .map((text) => (fit.l_min === chosen?.l_min ? h('strong', {}, text) : text))));
}

/** @param {number} id */
export function fitPanel(id) {
  const plot = new Plot(`study-${id}-fit`);
  const details = h('div');
  const menus = { observable: h('select'), ansatz: h('select'), l_min: h('select') };
  offer(menus.ansatz, Object.entries(ANSATZE).map(([name, { label }]) => [name, label]), choices().get('ansatz'));
  const constants = Object.entries({ k: '1', m: '-1.5', delta: '0.5', limit: '0' }).map(([name, usual]) => {
    const input = h('input', { type: 'number', step: 'any', value: choices().get(name) ?? usual });
    return { name, input, label: h('label', { hidden: true }, name, input) };
  });
  const controls = h('div', 'bar choices', h('label', {}, 'Quantity', menus.observable), h('label', {}, 'Ansatz', menus.ansatz),
    ...constants.map(({ label }) => label), h('label', {}, 'From size', menus.l_min));
  const element = card('Scaling', [plot.saveButton], controls, plot.element, details);
  let model = 0;

  const given = () => Object.fromEntries(constants.filter(({ label }) => !label.hidden).map(({ name, input }) => [name, input.value || '0']));
  const refresh = refresher(element, async () => {
    const observable = menus.observable.value;
    for (const { name, label } of constants) label.hidden = !ANSATZE[menus.ansatz.value].needs?.includes(name);
    /** @type {Fits} */
    const fits = await json(`/v1/studies/${id}/fits?${new URLSearchParams({ observable, ansatz: menus.ansatz.value, model: String(model), ...given() })}`);
    offer(menus.l_min, [['', 'preferred'], ...fits.fits.map((fit) => [String(fit.l_min)])], choices().get('l_min'));
    const chosen = fits.fits.find((fit) => String(fit.l_min) === menus.l_min.value) ?? fits.preferred;
    const values = fits.points.map(({ value }) => value);
    plot.show({
      x: 'L', y: symbolText(observable), logX: true, ticksX: fits.points.map(({ size }) => size),
      logY: Math.min(...values) > 0 && Math.max(...values) > 1.5 * Math.min(...values),
      series: [measured(fits.points), ...(chosen ? [curveOf(fits, chosen, fits.points, 1)] : [])],
    });
    fill(details, chosen && scanTable(fits, chosen), ...alerts(fits.warnings));
  }, 100);
  controls.onchange = () => {
    remember({ ...given(), observable: menus.observable.value, ansatz: menus.ansatz.value, l_min: menus.l_min.value });
    refresh();
  };

  /** @param {ModelResults} results @param {number} index among the study's models */
  function show(results, index) {
    const names = Object.keys(results.table[0]?.observables ?? {});
    const ratios = names.filter((name) => name.startsWith('xi_')).map((name) => name.replace('xi', 'xi_over_l'));
    const all = new Set([...Object.values(results.exponents).map(({ observable }) => observable), ...ratios, ...names]);
    offer(menus.observable, [...all].map((name) => [name, symbolText(name)]), choices().get('observable'));
    model = index;
    if (names.length) refresh();
  }
  return { element, show };
}
