/** The exponents of a model or of a transition: their table, and their approach to infinite size. */
import { card, choices, fill, h, offer, remember, table } from './dom.js';
import { plain, quality, withError } from './format.js';
import { coexistenceTable } from './phases.js';
import { guide, Plot } from './plot.js';
import { orderName, symbol, symbolText } from './symbols.js';
import { paragraphs } from './warnings.js';

/** @param {Record<string, Exponent>} exponents */
const staticFirst = (exponents) => Object.entries(exponents).sort(([a], [b]) => Number(a.startsWith('z_')) - Number(b.startsWith('z_')));

/** @param {Exponent} exponent */
const exactText = ({ exact, lower_bound: bound }) => (bound == null ? plain(exact, 5) : `≥ ${plain(bound, 5)}`);

/** @param {Derived} derived */
const derivedRow = (derived) =>
  [h('span', {}, symbol(derived.name), h('small', {}, ' from '), symbol(derived.source)), h('strong', {}, withError(derived)), plain(derived.exact, 5)];

/** @param {ExponentSet} set */
function exponentTable({ exponents, derived, published }) {
  const ifPublished = (/** @type {string} */ text) => (published ? [text] : []);
  const headings = ['', 'asymptotic', 'exact', 'pure power', ...ifPublished('Salas, Sokal'), symbol('l_min'), 'χ² / dof', 'field'];
  const rows = staticFirst(exponents).flatMap(([name, exponent]) => [
    [symbol(name), h('strong', {}, withError(exponent.asymptotic)), exactText(exponent), withError(exponent),
      ...ifPublished(published?.[name] ?? '–'), plain(exponent.l_min), exponent.value == null ? '–' : quality(exponent), orderName(exponent)],
    ...Object.values(derived).filter(({ source }) => source === name).map(derivedRow),
  ]);
  return table(headings, rows.map((row) => headings.map((_, i) => row[i])));
}

/** @param {string} name @param {Exponent} exponent @returns {Figure} */
function effectiveFigure(name, { effective = [], asymptotic, exact }) {
  const data = effective.map(({ size, value, error }) => ({ x: 1 / size, y: value, error }));
  const limit = asymptotic.value == null ? [] : [{ x: 0, y: asymptotic.value, error: asymptotic.error }];
  const reach = [0, Math.max(0, ...data.map(({ x }) => x))];
  return {
    x: '1 / L',
    ticksX: [0],
    y: symbolText(name),
    series: data.length ? [
      { kind: 'points', label: 'between successive sizes', colour: 0, data },
      { kind: 'points', label: 'asymptotic', colour: 1, large: true, data: limit },
      guide(exact == null ? [] : reach.map((x) => ({ x, y: exact })), 'exact'),
    ] : [],
  };
}

/** @param {Exponent} exponent */
function methodText({ observable, asymptotic: { value, statistical_error: statistical, method } }) {
  return [
    'The points come from ', symbol(observable), '. ',
    value != null && `Of the asymptotic error, ${plain(statistical, 2)} is statistical. `, value != null && method && `Method: ${method}.`,
  ];
}

/** @param {string} file names the saved plot @param {string} key under which the URL keeps the choice of exponent */
export function exponentPanel(file, key) {
  const [title, values, method] = [h('span'), h('div'), h('p', 'note')];
  const menu = h('select', { ariaLabel: 'Exponent' });
  const plot = new Plot(file);
  const approach = card('Effective exponent', [menu], plot.element, method);

  /** @param {ExponentSet} set */
  function show(set) {
    const all = set.phases ? [] : staticFirst(set.exponents);
    fill(title, set.title);
    fill(values, h('p', {}, set.lead), Boolean(set.phases?.length) && coexistenceTable(set.phases ?? []),
      all.length > 0 && exponentTable(set),
      all.length > 0 && h('p', 'note', 'The asymptotic estimate allows for corrections to scaling. The error of the pure power law is statistical only.'),
      ...paragraphs([...set.warnings, ...all.flatMap(([exponent, { note }]) => (note ? [{ code: 'note', exponent, message: `${note}.` }] : []))]));
    const plotted = all.filter(([, { effective }]) => effective?.length);
    approach.hidden = !plotted.length;
    if (approach.hidden) return;
    offer(menu, plotted.map(([name]) => [name, symbolText(name)]), choices().get(key));
    menu.onchange = () => {
      remember({ [key]: menu.value });
      show(set);
    };
    plot.show(effectiveFigure(menu.value, set.exponents[menu.value]));
    fill(method, ...methodText(set.exponents[menu.value]));
  }
  return { element: h('div', 'columns wide-first', card(title, [], values), approach), show };
}
