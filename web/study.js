/** One study: the exponents and fits of the chosen model, or a scan's transitions. */
import { curveOf, formulaOf, measured } from './ansatz.js';
import { attempt, download, json, latest, Problem } from './api.js';
import { card, choices, fill, h, offer, remember, table } from './dom.js';
import { exponentPanel } from './exponents.js';
import { level, quality, withError } from './format.js';
import { eachFieldOnce } from './one-field.js';
import { published } from './paper.js';
import { Plot } from './plot.js';
import { resourceView } from './resource-view.js';
import { scalingPanel } from './scaling.js';
import { scanPanel } from './scan.js';
import { modelName, orDisorder } from './spec-names.js';
import { formula, orderSentence, symbol, symbolText } from './symbols.js';
import { besides, paragraphs } from './warnings.js';

/** A power, a power of the logarithm, a logarithm and a constant: the first of the API's list. */
const RIVALS_DRAWN = 4;

const TIMES = /** @type {const} */ (['tau_int', 'tau_exp', 'tau_variational']);
const RATIOS = /** @type {const} */ ({ li_sokal: 'li_sokal_ratio', li_sokal_variational: 'li_sokal_ratio_variational' });

/** @param {Row} row */
const valuesOf = (row) => ({ ...row.observables, ...row.derivatives });

/** The names that /fits and /curves take for this model. @param {ModelResults} results */
function quantitiesOf({ table: [row] }) {
  return Object.keys(row ? valuesOf(row) : {}).flatMap((name) => (name.startsWith('xi_') ? [name, name.replace('xi', 'xi_over_l')] : [name]));
}

/** @param {ModelResults} results */
function sizeTable({ table: rows, exponents }) {
  if (!rows.length) return h('p', 'faint', 'This model has no measurements yet.');
  const wanted = [...Object.values(exponents).map(({ observable }) => observable), `xi_${exponents.gamma_over_nu.field}`, 'li_sokal_ratio'];
  /** @type {Record<string, Estimate | undefined>[]} */
  const cells = rows.map((row) => ({ ...valuesOf(row), ...Object.fromEntries(TIMES.map((time) => [time, row.dynamics[time]])) }));
  const names = [...new Set([...wanted.filter((name) => name in valuesOf(rows[0])), ...TIMES])].filter((name) => cells.some((row) => row[name]?.value != null));
  return table(['L', ...names.map(symbol)], rows.map(({ job, size }, i) =>
    [h('a', { href: `#/jobs/${job}` }, String(size ?? 'graph')), ...names.map((name) => withError(cells[i][name]))]));
}

/** The coexistence at each size that has one, and its limit. @param {ModelResults} results @returns {[string, Coexistence][]} */
const phasesOf = ({ table: rows, coexistence: limit }) => [...rows, { size: '∞', coexistence: limit }]
  .flatMap(({ size, coexistence }) => (coexistence ? [[String(size), coexistence]] : []));

/** @param {number} id */
function liSokalPanel(id) {
  const plot = new Plot(`study-${id}-li-sokal`);
  const details = h('div');
  const menu = h('select', { ariaLabel: 'Ratio' });
  offer(menu, Object.entries(RATIOS).map(([name, quantity]) => [name, symbolText(quantity)]), choices().get('ratio'));
  /** @param {ModelResults} results */
  function show(results) {
    const ratio = /** @type {keyof RATIOS} */ (menu.value);
    const { points, ansatze } = results[ratio] ?? { points: [], ansatze: [] };
    menu.onchange = () => {
      remember({ ratio: menu.value });
      show(results);
    };
    const fitted = ansatze.flatMap((fits) => (fits.preferred ? [{ fits, fit: fits.preferred }] : []));
    plot.show({
      x: 'L', y: symbolText(RATIOS[ratio]), logX: true, ticksX: points.map(({ size }) => size),
      series: [measured(points), ...fitted.slice(0, RIVALS_DRAWN).map(({ fits, fit }, i) => curveOf(fits, fit, i + 1))],
    });
    fill(details, table(['ansatz', 'p', symbol('l_min'), 'χ² / dof', 'level'], fitted.map(({ fits, fit }) =>
      [formula(formulaOf(fits)), withError(fit.parameters.p), String(fit.l_min), quality(fit), level(fit)])));
  }
  return { element: card('Is the Li–Sokal bound sharp?', [menu], plot.element, details), show };
}

/**
 * The results with only the chosen model whole. A link that names no model of this study gets the first.
 * @param {string} path @returns {Promise<[StudyResults, number]>}
 */
async function readResults(path) {
  const index = Number(choices().get('model'));
  try {
    const results = await json(`${path}?model=${index}`);
    return [eachFieldOnce(results, results.models[index].model), index];
  } catch (error) {
    if (index === 0 || !(error instanceof Problem && error.field === 'model')) throw error;
    remember({ model: '' });
    return readResults(path);
  }
}

/** @param {number} id @returns {View} */
export function studyView(id) {
  const path = `/v1/studies/${id}/results`;
  const [warnings, sizes] = [h('div', 'warnings'), h('div', {}, h('p', 'faint', 'The daemon is analysing the study.'))];
  const menu = h('select', { ariaLabel: 'Model', hidden: true });
  const [exponents, fits, liSokal, scan] = [exponentPanel(`study-${id}-exponent`, 'exponent'), scalingPanel(id), liSokalPanel(id), scanPanel(id)];
  const scaling = h('div', { className: 'stack', hidden: true }, exponents.element, h('div', 'columns', fits.element, liSokal.element));
  const tools = h('div', 'bar', menu, h('div', 'bar last', h('small', {}, 'Download'), download('JSON', path, `study-${id}.json`),
    download('CSV', `${path}?format=csv`, `study-${id}.csv`), download('LaTeX', `${path}?format=latex`, `study-${id}.tex`)));
  const bySize = card('By size', [], sizes);
  /** Those of the last model that had any, since a scan's chosen step may not have run yet. @type {string[]} */
  let quantities = [];
  const read = latest();

  /** In a scan the menu picks a step, which changes only the table by size. */
  async function loadStep() {
    const results = await read(`${path}?model=${menu.value}`);
    const step = results?.models[menu.value];
    if (step) fill(sizes, sizeTable(eachFieldOnce(step, step.model)));
  }

  /** @param {Resource} study */
  async function load(study) {
    const [results, index] = await readResults(path);
    const chosen = /** @type {ModelResults} */ (results.models[index]);
    const shown = [...study.warnings ?? [], ...results.warnings];
    offer(menu, results.models.map(({ model, disorder, lattice, algorithm }, i) =>
      [String(i), `${modelName(model)}${orDisorder(disorder)} · ${lattice ?? 'graph'} · ${algorithm}`]), choices().get('model') ?? '0').hidden = false;
    fill(warnings, ...paragraphs(shown));
    if (String(index) === menu.value) fill(sizes, sizeTable(chosen));
    if (chosen.table.length) quantities = quantitiesOf(chosen);
    scaling.hidden = Boolean(results.scan);
    if (results.scan) {
      if (!bySize.contains(menu)) bySize.firstElementChild?.append(menu);
      await scan.show(results.scan, study, quantities, shown);
      return;
    }
    const isFirstOrder = chosen.order === 'first';
    liSokal.element.hidden = isFirstOrder;
    exponents.show({
      ...isFirstOrder ? { title: 'Coexistence', lead: 'The transition is of first order.', phases: phasesOf(chosen) }
        : { title: 'Exponents', lead: orderSentence(chosen.exponents.gamma_over_nu) },
      exponents: chosen.exponents, derived: chosen.derived_exponents, published: published(chosen), warnings: besides(chosen.warnings, shown),
    });
    liSokal.show(chosen);
    await fits.show(index, chosen.table.length ? [...Object.values(chosen.exponents).map(({ observable }) => observable), ...quantities, RATIOS.li_sokal_variational] : []);
  }

  const view = resourceView('studies', id, [warnings, tools, scaling, scan.element, bySize], load);
  menu.onchange = () => {
    remember({ model: menu.value });
    if (scaling.hidden) attempt(loadStep);
    else view.reload();
  };
  return view;
}
