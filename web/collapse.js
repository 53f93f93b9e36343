/** A scan's data collapse. It is costly, so while the study runs it is repeated only on request. */
import { isAdvancing } from './controls.js';
import { button, h, table } from './dom.js';
import { quality, withError } from './format.js';
import { guide } from './plot.js';
import { quantityPanel } from './quantity-panel.js';
import { symbol, symbolText } from './symbols.js';
import { besides, paragraphs } from './warnings.js';

/** @param {Collapse} collapse @returns {Figure} */
function figureOf({ points, curve, coupling, observable }) {
  const used = points.filter((point) => point.used);
  const sizes = [...new Set(used.map(({ size }) => size))].sort((a, b) => a - b);
  return {
    x: `(${symbolText(coupling)} − ${symbolText(coupling)}[c]) L^[1/ν]`,
    y: `${symbolText(observable)} / L^[p]`,
    series: [
      ...sizes.map((size, colour) => /** @type {Series} */ (
        { kind: 'points', label: `L = ${size}`, colour, data: used.filter((point) => point.size === size) })),
      guide(curve.y.flatMap((y, i) => (y == null ? [] : [{ x: curve.x[i], y }])), 'fit'),
    ],
  };
}

/** @param {Collapse} collapse @param {Warning[]} shown */
function detailsOf({ coupling, critical_point: place, one_over_nu: oneOverNu, scaling_exponent: power, quality: fit, points, warnings }, shown) {
  const unused = points.filter(({ used }) => !used).length;
  return [
    place.value != null && table([h('span', 'symbol', symbolText(coupling), h('sub', {}, 'c')), symbol('one_over_nu'), h('span', 'symbol', 'p'), 'χ² / dof'],
      [[withError(place), withError(oneOverNu), `${withError(power)}${power.held ? ', held' : ''}`, quality(fit)]]),
    unused > 0 && h('p', 'note', `The fit and the plot leave out ${unused} of ${points.length} points.`),
    ...paragraphs(besides(warnings, shown)),
  ];
}

/** @param {number} id */
export function collapsePanel(id) {
  /** @type {Warning[]} */
  let shownAbove = [];
  const panel = quantityPanel({ title: 'Collapse', path: `/v1/studies/${id}/collapse`, key: 'collapse', file: `study-${id}-collapse` },
    (/** @type {Collapse} */ collapse) => ({ figure: figureOf(collapse), details: detailsOf(collapse, shownAbove) }));
  const again = h('p', { hidden: true }, button('Collapse the newest data', panel.reload));
  panel.element.append(again);
  let collapsedAt = '';

  /** @param {Resource} study @param {Warning[]} shown the warnings at the head of the page */
  async function update(study, shown) {
    shownAbove = shown;
    const stage = isAdvancing(study) ? 'advancing' : String(study.progress.sweeps);
    again.hidden = !isAdvancing(study);
    if (stage !== collapsedAt) await panel.load();
    collapsedAt = stage;
  }
  return { ...panel, update };
}
