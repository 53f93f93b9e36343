/** A job's energy trace and autocorrelation function. */
import { json, request } from './api.js';
import { eachFieldOnce } from './one-field.js';
import { rhoFigure } from './rho-figure.js';
import { symbolText } from './symbols.js';

const TRACE_POINTS = 1000;

/** Of the first replica. @param {string} path @param {Spec} spec @param {JobResults} results @returns {Promise<Figure>} */
export async function energyTrace(path, spec, results) {
  const kept = spec.disorder ? Math.min(spec.sweeps, spec.keep_series, results.series_sweeps) : results.series_sweeps / spec.replicas;
  const stride = Math.max(Math.ceil(kept / TRACE_POINTS), 1);
  const text = await (await request(`${path}/series?stride=${stride}&limit=${TRACE_POINTS}`)).text();
  const data = text.trim().split('\n').slice(1).map((line) => line.split(',').map(Number))
    .filter(([replica]) => replica === 0).map(([, x, energy]) => ({ x, y: energy / results.bonds }));
  return { x: 'sweep', y: symbolText('energy_sigma'), series: [{ kind: 'line', colour: 0, thin: true, data }] };
}

/** @param {string} path @param {Spec} spec @returns {Promise<Figure>} */
export async function correlationPlot(path, spec) {
  /** @type {Correlation} */
  const correlation = eachFieldOnce(await json(`${path}/autocorrelation`), spec.model);
  return { ...rhoFigure(correlation, correlation.time_unit), x: 't, in sweeps', y: `ρ(t) of ${symbolText(correlation.observable)}` };
}
