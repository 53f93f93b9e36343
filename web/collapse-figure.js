/** A data collapse, of a scan or of a user's table: its plot, and the numbers that bring it about. */
import { h, table } from './dom.js';
import { quality, withError } from './format.js';
import { guide } from './plot.js';
import { symbol } from './symbols.js';
import { besides, paragraphs } from './warnings.js';

/** @param {Collapse} collapse @param {string} coupling @param {string} quantity both as in the title of an axis @returns {Figure} */
export function collapseFigure({ points, curve }, coupling, quantity) {
  const used = points.filter((point) => point.used);
  const sizes = [...new Set(used.map(({ size }) => size))].sort((a, b) => a - b);
  return {
    x: `(${coupling} − ${coupling}[c]) L^[1/ν]`,
    y: `${quantity} / L^[p]`,
    series: [
      ...sizes.map((size, colour) => /** @type {Series} */ (
        { kind: 'points', label: `L = ${size}`, colour, data: used.filter((point) => point.size === size) })),
      guide(curve.y.flatMap((y, i) => (y == null ? [] : [{ x: curve.x[i], y }])), 'fit'),
    ],
  };
}

/** @param {Collapse} collapse @param {string} coupling @param {Warning[]} shown elsewhere on the page */
export function collapseDetails({ critical_point: place, one_over_nu: oneOverNu, scaling_exponent: power, quality: fit, points, warnings }, coupling, shown) {
  const unused = points.filter(({ used }) => !used).length;
  return [
    place.value != null && table([h('span', 'symbol', coupling, h('sub', {}, 'c')), symbol('one_over_nu'), h('span', 'symbol', 'p'), 'χ² / dof'],
      [[...[place, oneOverNu, power].map((parameter) => `${withError(parameter)}${parameter.held ? ', held' : ''}`), quality(fit)]]),
    unused > 0 && h('p', 'note', `The fit and the plot leave out ${unused} of ${points.length} points.`),
    ...paragraphs(besides(warnings, shown)),
  ];
}
