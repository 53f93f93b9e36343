/** A scan's reweighted curves with their error bands, among the jobs' own values. */
import { h } from './dom.js';
import { guide } from './plot.js';
import { quantityPanel } from './quantity-panel.js';
import { symbolText } from './symbols.js';
import { besides, paragraphs } from './warnings.js';

const KEY = 'Points are the jobs’ own values. Lines are reweighted, in bands of one sigma, and rings mark their peaks.';

/** @param {CurvePoint[]} points */
const known = (points) => points.flatMap(({ coupling, value, error }) => (value == null ? [] : [{ x: coupling, y: value, error }]));

/** Splits a curve wherever no run reaches, or a value is missing. @param {CurvePoint[]} points */
function stretches(points) {
  const starts = points.flatMap((point, i) => (i === 0 || point.after_gap || point.value == null ? [i] : []));
  return starts.map((start, i) => known(points.slice(start, starts[i + 1]))).filter((stretch) => stretch.length);
}

/** @param {Curves} answer @param {Transition[]} transitions @returns {Figure} */
function figureOf({ observable, coupling, curves }, transitions) {
  const several = curves.some(({ algorithm }) => algorithm !== curves[0].algorithm);
  const series = curves.flatMap(({ size, algorithm, points, measured, peaks }, colour) => {
    const name = `${size ? `L = ${size}` : 'graph'}${several ? `, ${algorithm}` : ''}`;
    return /** @type {Series[]} */ ([
      { kind: 'peaks', name, colour, data: known(peaks.map(({ value, height }) => ({ coupling: Number(value), value: height.value, error: null }))) },
      { kind: 'points', label: name, colour, data: known(measured), alwaysInLegend: true },
      ...stretches(points).map((data) => ({ kind: 'band', name, colour, data })),
    ]);
  });
  const heights = series.flatMap(({ data }) => data.map(({ y }) => y));
  const ends = heights.length ? [heights.reduce((a, b) => Math.min(a, b)), heights.reduce((a, b) => Math.max(a, b))] : [];
  const marks = transitions.map(({ value }, i) => guide(value == null ? [] : ends.map((y) => ({ x: value, y })), 'transition', i === 0));
  return { x: symbolText(coupling), y: symbolText(observable), series: [...series, ...marks] };
}

/** @param {number} id @param {string} key under which the URL keeps the choice of quantity */
export function curvePanel(id, key) {
  /** @type {{transitions: Transition[], shown: Warning[]}} */
  let context = { transitions: [], shown: [] };
  const panel = quantityPanel({ title: 'Curves', path: `/v1/studies/${id}/curves`, key, file: `study-${id}-curves` }, (/** @type {Curves} */ answer) =>
    ({ figure: figureOf(answer, context.transitions), details: [h('p', 'note', KEY), ...paragraphs(besides(answer.warnings, context.shown))] }));

  /** @param {Scan} scan @param {Warning[]} shown the warnings at the head of the page */
  function update({ transitions }, shown) {
    context = { transitions, shown };
    return panel.load();
  }
  return { ...panel, update };
}
