/** One study's exponents and fits. */
import { curveOf, formulaOf, measured } from './ansatz.js';
import { download, json } from './api.js';
import { resourceView } from './controls.js';
import { alerts, card, choices, fill, h, offer, remember, table } from './dom.js';
import { fitPanel } from './fit-panel.js';
import { modelName, plain, quality, withError } from './format.js';
import { published } from './paper.js';
import { Plot } from './plot.js';
import { scanPanel } from './scan.js';
import { formula, symbol, symbolText } from './symbols.js';

/** A power, a power of the logarithm, a logarithm and a constant: the first of the API's list. */
const RIVALS_DRAWN = 4;

/** @param {ModelResults} results */
function exponentTable(results) {
  const all = Object.entries(results.exponents);
  return [
    table(['', 'fitted', 'exact', 'Salas and Sokal', symbol('l_min'), 'χ² / dof'], all.map(([name, exponent]) => [
      symbol(name), h('strong', {}, withError(exponent)),
      exponent.lower_bound == null ? plain(exponent.exact, 5) : `≥ ${plain(exponent.lower_bound, 5)}`,
      published(results, name), plain(exponent.l_min), exponent.value == null ? '–' : quality(exponent)])),
    ...all.map(([, { note }]) => note && h('p', 'faint', `${note}.`)),
    ...alerts(results.warnings.filter(({ code }) => code !== 'no_fit')),
  ];
}

/** @param {ModelResults} results */
function sizeTable({ table: rows, exponents }) {
  const statics = Object.values(exponents).map(({ observable }) => observable).filter((name) => !name.startsWith('tau'));
  const names = [...new Set([...statics, statics[0].replace('chi', 'xi'), 'li_sokal_ratio'])];
  return table(['L', ...names.map(symbol), symbol('tau_int'), symbol('tau_exp')], rows.map(({ size, job, observables, dynamics }) => [
    h('a', { href: `#/jobs/${job}` }, String(size ?? 'graph')),
    ...[...names.map((name) => observables[name]), dynamics.tau_int, dynamics.tau_exp].map(withError)]));
}

/** @param {number} id */
function liSokalPanel(id) {
  const plot = new Plot(`study-${id}-li-sokal`);
  const details = h('div');
  /** @param {ModelResults} results */
  function show({ li_sokal: { points, ansatze } = { points: [], ansatze: [] } }) {
    const fitted = ansatze.flatMap((fits) => (fits.preferred ? [{ fits, fit: fits.preferred }] : []));
    plot.show({
      x: 'L', y: symbolText('li_sokal_ratio'), logX: true, ticksX: points.map(({ size }) => size),
      series: [measured(points), ...fitted.slice(0, RIVALS_DRAWN).map(({ fits, fit }, i) => curveOf(fits, fit, points, i + 1))],
    });
    fill(details, table(['ansatz', 'p', symbol('l_min'), 'χ² / dof', 'level'], fitted.map(({ fits, fit }) =>
      [formula(formulaOf(fits)), withError(fit.parameters.p), String(fit.l_min), quality(fit), `${Math.round(100 * fit.level)}%`])));
  }
  return { element: card('Is the Li–Sokal bound sharp?', [plot.saveButton], plot.element, details), show };
}

/** @param {number} id @returns {View} */
export function studyView(id) {
  const path = `/v1/studies/${id}/results`;
  const [warnings, exponents, sizes] = [h('div', { hidden: true }), h('div'), h('div')];
  const menu = h('select', { ariaLabel: 'Model' });
  const [fits, liSokal, scan] = [fitPanel(id), liSokalPanel(id), scanPanel(id)];
  const scaling = h('div', { className: 'stack', hidden: true }, card('Exponents', [], exponents), h('div', 'columns', fits.element, liSokal.element));
  const tools = h('div', 'bar', menu, download('JSON', path, `study-${id}.json`),
    download('CSV', `${path}?format=csv`, `study-${id}.csv`), download('LaTeX', `${path}?format=latex`, `study-${id}.tex`));

  /** @param {StudyResults} results */
  function show(results) {
    offer(menu, results.models.map(({ model, lattice, algorithm }, i) =>
      [String(i), `${modelName(model)} · ${lattice ?? 'graph'} · ${algorithm}`]), choices().get('model'));
    menu.onchange = () => {
      remember({ model: menu.value });
      show(results);
    };
    const chosen = results.models[Number(menu.value)];
    fill(warnings, ...alerts(results.warnings));
    warnings.hidden = !results.warnings.length;
    fill(sizes, sizeTable(chosen));
    scaling.hidden = Boolean(results.scan);
    if (results.scan) {
      scan.show(results.scan);
      return;
    }
    fill(exponents, ...exponentTable(chosen));
    fits.show(chosen, Number(menu.value));
    liSokal.show(chosen);
  }
  return resourceView('studies', id, [warnings, tools, scaling, scan.element, card('By size', [], sizes)],
    async () => show(await json(path)));
}
