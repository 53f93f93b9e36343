/** A job's energy trace and autocorrelation function. */
import { json, request } from './api.js';
import { withError } from './format.js';
import { symbolText } from './symbols.js';

const TRACE_POINTS = 1000;
const RHO_POINTS = 120;

/** Of the first replica. @param {string} path @param {Spec} spec @param {JobResults} results @returns {Promise<Figure>} */
export async function energyTrace(path, spec, results) {
  const kept = spec.disorder ? Math.min(spec.sweeps, spec.keep_series, results.series_sweeps) : results.series_sweeps / spec.replicas;
  const stride = Math.max(Math.ceil(kept / TRACE_POINTS), 1);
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
