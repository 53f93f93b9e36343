/** A scan's phases and transitions, its curves against the coupling, its collapse, and its peaks and crossings. */
import { collapsePanel } from './collapse.js';
import { curvePanel } from './curves.js';
import { card, fill, h, table } from './dom.js';
import { exponentPanel } from './exponents.js';
import { plain, withError } from './format.js';
import { modelName } from './spec-names.js';
import { orderName, orderSentence, symbol, symbolText } from './symbols.js';
import { besides } from './warnings.js';

/** @type {Record<string, string>} */
const ORDERS = { continuous: 'The transition is continuous.', first: 'The transition is of first order.', undecided: 'The order of the transition is undecided.' };

/** @param {Scan} scan @param {Transition} transition @param {Warning[]} shown @returns {ExponentSet} */
const exponentsAt = (scan, transition, shown) => ({
  title: h('span', {}, 'Transition at ', h('strong', 'headline', `${symbolText(scan.coupling)} = ${withError(transition)}`)),
  lead: `${ORDERS[transition.order]} ${orderSentence(transition)} `
    + `The place is extrapolated from L = ${[...new Set(transition.sizes)].join(' to ')}, run with ${transition.algorithm}. The model there is ${modelName(transition.model)}.`
    + (transition.exact == null ? '' : ` Its known value is ${Number(transition.exact.toPrecision(7))}.`),
  exponents: transition.exponents,
  derived: transition.derived_exponents,
  phases: transition.coexistence && [['∞', transition.coexistence]],
  warnings: besides(transition.warnings, shown),
});

/** @param {Scan} scan */
function phaseTable({ coupling, phases }) {
  const hasUnclear = phases.some(({ unclear }) => unclear.length > 0);
  const names = (/** @type {string[]} */ list, none = '') =>
    list.map((name) => orderName({ field: name.replace(/^staggered_/, ''), staggered: name.startsWith('staggered_') })).join(', ') || none;
  return table([`from ${symbolText(coupling)}`, 'to', 'ordered', ...(hasUnclear ? ['unclear'] : [])],
    phases.map(({ from, to, ordered, unclear }) => [...[from, to].map((end) => String(Number(end.toPrecision(6)))),
      names(ordered, 'nothing'), ...(hasUnclear ? [names(unclear)] : [])]));
}

/** A card that opens on demand, and stays open when it is filled again. @param {string} title */
function foldedTable(title) {
  const [summary, body] = [h('summary'), h('div')];
  /** @param {Content[]} headings @param {Content[][]} rows @param {string} note */
  function show(headings, rows, note) {
    summary.textContent = `${title} (${rows.length})`;
    fill(body, h('p', 'note', note), rows.length > 0 && table(headings, rows));
  }
  return { element: h('details', 'card', summary, body), show };
}

/** @param {number} id */
export function scanPanel(id) {
  const [phases, transitions] = [h('div'), h('div', 'stack')];
  /** @type {ReturnType<typeof exponentPanel>[]} */
  const panels = [];
  const [first, second, collapse] = [curvePanel(id, 'first'), curvePanel(id, 'second'), collapsePanel(id)];
  const [peaks, crossings] = [foldedTable('Peaks'), foldedTable('Crossings')];
  const element = h('div', { className: 'stack', hidden: true }, phases, transitions, h('div', 'columns', first.element, second.element),
    h('div', 'columns', collapse.element, h('div', 'stack', peaks.element, crossings.element)));

  /** @param {Scan} scan @param {Warning[]} shown */
  function showTables(scan, shown) {
    phases.hidden = !scan.phases.length;
    fill(phases, card('Phases', [], phaseTable(scan)));
    transitions.hidden = !scan.transitions.length;
    while (panels.length < scan.transitions.length) {
      panels.push(exponentPanel(`study-${id}-exponent`, `exponent${panels.length || ''}`));
      transitions.append(panels[panels.length - 1].element);
    }
    panels.forEach((panel, i) => {
      panel.element.hidden = !scan.transitions[i];
      if (scan.transitions[i]) panel.show(exponentsAt(scan, scan.transitions[i], shown));
    });
    peaks.show(['of', 'L', 'algorithm', symbol(scan.coupling), 'height'],
      scan.peaks.map((peak) => [symbol(peak.observable), plain(peak.size), peak.algorithm, withError(peak), withError(peak.height)]),
      'These are the maxima of the reweighted curves at each size.');
    crossings.show(['of', 'sizes', 'algorithm', symbol(scan.coupling)],
      scan.crossings.map((crossing) => [symbol(crossing.observable), crossing.sizes.join(', '), crossing.algorithm, withError(crossing)]),
      'The curves of two successive sizes cross here. These errors leave out the drift with L.');
  }

  /**
   * @param {Scan} scan @param {Resource} study
   * @param {string[]} names the quantities to offer @param {Warning[]} shown the warnings at the head of the page
   */
  async function show(scan, study, names, shown) {
    element.hidden = false;
    showTables(scan, shown);
    const binder = scan.critical_point?.observable ?? 'binder_sigma';
    // In a field, the Binder cumulant shows nothing unless it has found a transition.
    first.offerNames(names, !scan.critical_point && names.includes('magnetization_sigma') ? 'magnetization_sigma' : binder);
    second.offerNames(names, 'heat_capacity');
    collapse.offerNames(names, binder);
    // One request at a time, since each keeps a core busy.
    await first.update(scan, shown);
    await second.update(scan, shown);
    await collapse.update(study, shown);
  }
  return { element, show };
}
