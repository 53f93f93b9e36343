/** A scan's curves against the coupling, and their crossings. */
import { card, choices, fill, h, offer, remember, table } from './dom.js';
import { withError } from './format.js';
import { Plot } from './plot.js';
import { splitName, symbol, symbolText } from './symbols.js';

/** @param {Scan} scan @param {string} name @returns {Figure} */
function figureOf(scan, name) {
  const several = scan.curves.some(({ algorithm }) => algorithm !== scan.curves[0].algorithm);
  const series = scan.curves.flatMap(({ size, algorithm, observables }, colour) => {
    const scale = name.startsWith('xi_over_l') ? size ?? 1 : 1;
    const data = (observables[name.replace('xi_over_l', 'xi')] ?? []).flatMap(({ coupling, value, error }) =>
      (value == null ? [] : [{ x: coupling, y: value / scale, error: (error ?? 0) / scale }]));
    const label = `${size ? `L = ${size}` : 'graph'}${several ? `, ${algorithm}` : ''}`;
    return /** @type {Series[]} */ ([{ kind: 'points', label, colour, data }, { kind: 'line', colour, data }]);
  });
  const heights = series.flatMap(({ data }) => data.map(({ y }) => y));
  const crossings = scan.crossings.filter(({ observable }) => observable === name).map(({ value }, i) => /** @type {Series} */ (
    { kind: 'guide', label: i ? '' : 'crossing', colour: 0, data: [Math.min(...heights), Math.max(...heights)].map((y) => ({ x: value, y })) }));
  return { x: scan.coupling, y: symbolText(name), series: [...series, ...crossings] };
}

/** @param {number} id */
export function scanPanel(id) {
  const summary = h('div');
  const panels = ['first', 'second'].map((key) => ({ key, menu: h('select', { ariaLabel: 'Quantity' }), plot: new Plot(`study-${id}-scan`) }));
  const element = h('div', { className: 'stack', hidden: true },
    h('div', 'columns', ...panels.map(({ menu, plot }) => card(menu, [plot.saveButton], plot.element))), card('Crossings', [], summary));

  /** @param {Scan} scan */
  function show(scan) {
    element.hidden = false;
    const point = scan.critical_point;
    const [quantity, field] = splitName(point?.observable ?? 'binder_sigma');
    const names = Object.keys(scan.curves[0]?.observables ?? {}).map((name) => name.replace(/^xi_/, 'xi_over_l_'));
    const usual = [`xi_over_l_${field}`, `${quantity.startsWith('staggered') ? 'staggered_' : ''}binder_${field}`];
    panels.forEach(({ key, menu, plot }, i) => {
      offer(menu, names.map((name) => [name, symbolText(name)]), choices().get(key) ?? usual[i]);
      menu.onchange = () => {
        remember({ [key]: menu.value });
        show(scan);
      };
      plot.show(figureOf(scan, menu.value));
    });
    fill(summary, h('p', {}, 'Critical point: ', h('strong', {}, point ? `${scan.coupling} = ${withError(point)}` : 'none found')),
      point && table(['of', 'sizes', 'algorithm', scan.coupling], scan.crossings.map((crossing) =>
        [symbol(crossing.observable), crossing.sizes.join(', '), crossing.algorithm, withError(crossing)])));
  }
  return { element, show };
}
