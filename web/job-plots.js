/** A job's energy trace, autocorrelation function and spins. */
import { json, request } from './api.js';
import { fill, h } from './dom.js';
import { count, withError } from './format.js';
import { symbolText } from './symbols.js';

const TRACE_POINTS = 1000;
const RHO_POINTS = 120;
const SPIN_COLOURS = ['#0072b2', '#56b4e9', '#e69f00', '#f0e442'];

/** @type {Record<string, number[]>} bonds in a cell, and dimensions */
const LATTICES = { square: [2, 2], triangular: [3, 2], honeycomb: [3, 2], cubic: [3, 3] };

/** Of the first replica. @param {string} path @param {Spec} spec @param {JobResults} results @returns {Promise<Figure>} */
export async function energyTrace(path, spec, results) {
  const stride = Math.max(Math.ceil(results.series_sweeps / spec.replicas / TRACE_POINTS), 1);
  const text = await (await request(`${path}/series?stride=${stride}&limit=${TRACE_POINTS}`)).text();
  const [perCell, dimensions] = LATTICES[spec.lattice ?? ''] ?? [1, 0];
  const bonds = perCell * (spec.size ?? 1) ** dimensions;
  const data = text.trim().split('\n').slice(1).map((line) => line.split(',').map(Number))
    .filter(([replica]) => replica === 0).map(([, x, energy]) => ({ x, y: energy / bonds }));
  return { x: 'sweep', y: `${symbolText('energy_sigma')}${spec.size ? '' : ', summed over bonds'}`, series: [{ kind: 'line', colour: 0, data }] };
}

/** @param {string} path @returns {Promise<Figure>} */
export async function correlationPlot(path) {
  /** @type {Correlation} */
  const { rho, rho_error: errors, tau_exp: fit, time_unit: unit, observable } = await json(`${path}/autocorrelation`);
  const stride = Math.ceil(rho.length / RHO_POINTS);
  const noise = rho.findIndex((value, lag) => value <= (errors[lag] ?? 0));
  const data = rho.map((y, lag) => ({ x: lag * unit, y, error: errors[lag] }))
    .filter((_, lag) => lag % stride === 0 && (noise < 0 || lag < noise));
  const decay = (/** @type {number} */ tau) => [fit.t_min, fit.t_max].map((lag) => ({ x: lag * unit, y: fit.amplitude * Math.exp(-lag * unit / tau) }));
  return {
    x: 't, in sweeps',
    y: `ρ(t) of ${symbolText(observable)}`,
    logY: true,
    series: [
      { kind: 'line', colour: 1, label: fit.value ? `fit: τₑₓₚ = ${withError(fit)}` : '', data: fit.value ? decay(fit.value) : [] },
      { kind: 'points', colour: 0, data },
    ],
  };
}

/** @param {string} path @param {HTMLElement} place */
export async function drawSpins(path, place) {
  /** @type {Spins} */
  const { sigma, tau, q, r, sweep, stride } = await json(`${path}/spins?width=512`);
  const state = (/** @type {number} */ spin, /** @type {number} */ states) => (states === 2 ? Number(spin < 0) : spin);
  const colour = (/** @type {number} */ index) => (q * r <= 4 ? SPIN_COLOURS[r === 1 && q === 2 ? 2 * index : index] : `hsl(${210 + index * 137.5} 60% ${30 + index * 17 % 50}%)`);
  const canvas = h('canvas', { className: 'spins', width: sigma[0].length, height: sigma.length, role: 'img', ariaLabel: 'The spin configuration' });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  sigma.forEach((row, y) => row.forEach((spin, x) => {
    context.fillStyle = colour(state(spin, q) * r + (tau ? state(tau[y][x], r) : 0));
    context.fillRect(x, y, 1, 1);
  }));
  const legend = q === 2 && r === 2 ? ['σ+ τ+', 'σ+ τ−', 'σ− τ+', 'σ− τ−'].map((label, index) => {
    const swatch = h('span', 'swatch');
    swatch.style.background = colour(index);
    return h('span', {}, swatch, label);
  }) : [];
  fill(place, canvas, h('div', 'bar legend', ...legend, h('small', {}, `sweep ${count(sweep)}${stride > 1 ? `, one site in ${stride}` : ''}`)));
}
