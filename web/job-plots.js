/** A job's energy trace, autocorrelation function and spins. */
import { json, request } from './api.js';
import { fill, h } from './dom.js';
import { count, withError } from './format.js';
import { symbolText } from './symbols.js';

const TRACE_POINTS = 1000;
const RHO_POINTS = 120;
const SPIN_COLOURS = ['#0072b2', '#56b4e9', '#e69f00', '#f0e442'];

/**
 * How the rows of a lattice are laid out: the pixels across a site, the pixels by which each row is shifted from the next,
 * and a pixel's width over its height. Shifted rows lie like bricks, so that every site touches its neighbours.
 * @type {Record<string, {across: number, shift: number, shape: number}>}
 */
const LAYOUTS = {
  square: { across: 1, shift: 0, shape: 1 },
  triangular: { across: 2, shift: 1, shape: 1 / Math.sqrt(3) },
  honeycomb: { across: 1, shift: 1, shape: 1 / Math.sqrt(3) },
};

/** Of the first replica. @param {string} path @param {Spec} spec @param {JobResults} results @returns {Promise<Figure>} */
export async function energyTrace(path, spec, results) {
  const stride = Math.max(Math.ceil(results.series_sweeps / spec.replicas / TRACE_POINTS), 1);
  const text = await (await request(`${path}/series?stride=${stride}&limit=${TRACE_POINTS}`)).text();
  const data = text.trim().split('\n').slice(1).map((line) => line.split(',').map(Number))
    .filter(([replica]) => replica === 0).map(([, x, energy]) => ({ x, y: energy / results.bonds }));
  return { x: 'sweep', y: symbolText('energy_sigma'), series: [{ kind: 'line', colour: 0, thin: true, data }] };
}

/** @param {string} path @returns {Promise<Figure>} */
export async function correlationPlot(path) {
  /** @type {Correlation} */
  const { rho, rho_error: errors, rho_fitted: fitted, tau_exp: fit, time_unit: unit, observable } = await json(`${path}/autocorrelation`);
  const stride = Math.ceil(rho.length / RHO_POINTS);
  const noise = rho.findIndex((value, lag) => value <= (errors[lag] ?? 0));
  const data = rho.map((y, lag) => ({ x: lag * unit, y, error: errors[lag] }))
    .filter((_, lag) => lag % stride === 0 && (noise < 0 || lag < noise));
  const decay = fitted.flatMap((y, lag) => (y == null ? [] : [{ x: lag * unit, y }]));
  return {
    x: 't, in sweeps',
    y: `ρ(t) of ${symbolText(observable)}`,
    logY: true,
    series: [
      { kind: 'line', colour: 1, label: `fit: τₑₓₚ = ${withError(fit)}`, data: decay },
      { kind: 'points', colour: 0, data },
    ],
  };
}

/** Of a cubic lattice, this draws the first layer. @param {string} path @param {Spec} spec @param {HTMLElement} place */
export async function drawSpins(path, spec, place) {
  const layered = spec.lattice === 'cubic';
  /** @type {Spins} */
  const { sigma: rows, tau, q, r, sweep, stride } = await json(`${path}/spins?width=512&layer=0`);
  const { across, shift, shape } = LAYOUTS[spec.lattice ?? ''] ?? LAYOUTS.square;
  const state = (/** @type {number} */ spin, /** @type {number} */ states) => (states === 2 ? Number(spin < 0) : spin);
  const colour = (/** @type {number} */ index) => (q * r <= 4 ? SPIN_COLOURS[r === 1 && q === 2 ? 2 * index : index] : `hsl(${210 + index * 137.5} 60% ${30 + index * 17 % 50}%)`);
  const canvas = h('canvas', { className: 'spins', width: across * rows[0].length + shift * (rows.length - 1), height: rows.length, role: 'img', ariaLabel: 'The spin configuration' });
  canvas.style.setProperty('--shape', String(shape * canvas.width / canvas.height));
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  rows.forEach((row, y) => row.forEach((spin, x) => {
    context.fillStyle = colour(state(spin, q) * r + (tau ? state(tau[y][x], r) : 0));
    context.fillRect(across * x + shift * (rows.length - 1 - y), y, across, 1);
  }));
  const legend = q === 2 && r === 2 ? ['σ+ τ+', 'σ+ τ−', 'σ− τ+', 'σ− τ−'].map((label, index) => {
    const swatch = h('span', 'swatch');
    swatch.style.background = colour(index);
    return h('span', {}, swatch, label);
  }) : [];
  fill(place, canvas, h('div', 'bar legend', ...legend, h('small', {}, `sweep ${count(sweep)}${layered ? ', first layer' : ''}${stride > 1 ? `, one row and column in ${stride}` : ''}`)));
}
