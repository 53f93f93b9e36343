/** The distribution of a job's energy, and what is known of two phases that coexist. */
import { download, json, Problem } from './api.js';
import { card, fill, h, table } from './dom.js';
import { count, plain, withError } from './format.js';
import { Plot } from './plot.js';

/** @type {Record<string, string>} */
const HEADINGS = {
  temperature: 'T', latent_heat: 'latent heat', ordered_energy: 'ordered energy', disordered_energy: 'disordered energy',
  barrier: 'barrier', interface_tension: 'interface tension',
};

/** Probabilities further below the largest are left out, as the far tails would squeeze the rest. */
const DEPTH = 1e-30;

/** A row for each coexistence, and a column for each quantity that any has. @param {[string, Coexistence][]} rows */
export function coexistenceTable(rows) {
  const names = Object.keys(HEADINGS).filter((name) => rows.some(([, coexistence]) => name in coexistence));
  return table(['L', ...names.map((name) => HEADINGS[name])],
    rows.map(([size, coexistence]) => [size, ...names.map((name) => withError(coexistence[name]))]));
}

/** @param {Walk} walk */
export function walkSummary({ weights_converged: converged, weights_roughness: roughness, round_trips: trips }) {
  const weights = converged ? 'weights converged' : `weights not converged${roughness == null ? '' : `, off by ${plain(roughness, 2)}`}`;
  return `${weights} · ${count(trips)} round trips`;
}

/** @param {Histogram} histogram @param {string} label @param {number} colour @returns {Series} */
function seriesOf({ bins, bin_width: width }, label, colour) {
  const least = DEPTH * Math.max(...bins.map(({ probability }) => probability));
  const data = bins.filter(({ probability }) => probability > least)
    .map(({ energy, probability, error }) => ({ x: energy, y: probability / width, error: error && error / width }));
  return { kind: 'points', label, colour, data };
}

/** @param {number} id */
export function histogramPanel(id) {
  const path = `/v1/jobs/${id}/histogram`;
  const plot = new Plot(`job-${id}-histogram`);
  const details = h('div');
  const element = card('Distribution of the energy', [download('CSV of all bins', `${path}?format=csv`, `job-${id}-bins.csv`)], plot.element, details);

  /** @param {JobResults} results @param {Spec} spec */
  async function show({ coexistence, multicanonical: walk }, spec) {
    const own = await json(path).catch((error) => (error instanceof Problem ? undefined : Promise.reject(error)));
    element.hidden = !own?.bins.length;
    if (element.hidden) return;
    const series = [seriesOf(own, `T = ${plain(own.temperature, 5)}`, 0)];
    const temperature = coexistence?.temperature.value;
    if (temperature) series.push(seriesOf(await json(`${path}?temperature=${temperature}`), `at coexistence, T = ${plain(temperature, 5)}`, 1));
    plot.show({ x: 'H / V', y: 'probability density', logY: true, series });
    const [low, high] = walk?.temperature_range ?? [];
    fill(details, coexistence && coexistenceTable([[plain(spec.size), coexistence]]),
      low != null && h('p', 'note', `The run can be reweighted to any temperature from ${plain(low, 5)} to ${plain(high, 5)}.`));
  }
  return { element, show };
}
