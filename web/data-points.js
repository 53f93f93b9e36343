/** The fit and the collapse of a user's table of points. */
import { collapseDetails, collapseFigure } from './collapse-figure.js';
import { card, fill, h } from './dom.js';
import { fitPanel } from './fit-panel.js';
import { literal, Plot } from './plot.js';

/** The parameters of a collapse that can be held. */
const HELD = { critical_point: 'Critical point', one_over_nu: '1/ν', scaling_exponent: 'Power p of L' };

/** @param {TableColumns | undefined} columns @param {string} role @param {string} unnamed */
const titleOf = (columns, role, unnamed) => literal(columns?.[role].name ?? unnamed);

/** @param {() => void} onchange @returns {DataResults} */
export function fitResults(onchange) {
  const { element, query, show } = fitPanel('Fit', 'table', onchange);
  return { element, query, show: (/** @type {Fits | undefined} */ fits) => show(fits, { x: titleOf(fits?.columns, 'size', 'L'), y: titleOf(fits?.columns, 'value', 'value') }) };
}

/** @param {() => void} onchange @returns {DataResults} */
export function collapseResults(onchange) {
  const [plot, details] = [new Plot('table-collapse'), h('div')];
  const inputs = Object.entries(HELD).map(([name, label]) => ({ name, label, input: h('input', { inputMode: 'decimal', placeholder: 'fitted', onchange }) }));
  return {
    element: card('Collapse', [], h('div', 'bar choices', ...inputs.map(({ label, input }) => h('label', {}, label, input))), h('div', 'columns', plot.element, details)),
    query: () => Object.fromEntries(inputs.map(({ name, input }) => [name, input.value.trim()])),
    show(/** @type {Collapse | undefined} */ collapse) {
      const coupling = titleOf(collapse?.columns, 'coupling', 'g');
      plot.show(collapse && collapseFigure(collapse, coupling, titleOf(collapse.columns, 'value', 'value')));
      fill(details, ...collapse ? collapseDetails(collapse, coupling, []) : []);
    },
  };
}
