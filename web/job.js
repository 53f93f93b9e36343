/** One job's results, at its own temperature or reweighted to another. */
import { download, json, Problem } from './api.js';
import { scatterPanel } from './disorder.js';
import { card, choices, fill, h, remember, table } from './dom.js';
import { plain, withError } from './format.js';
import { correlationPlot, energyTrace } from './job-plots.js';
import { eachFieldOnce } from './one-field.js';
import { histogramPanel } from './phases.js';
import { Plot } from './plot.js';
import { resourceView } from './resource-view.js';
import { slowModePanel } from './slow-mode.js';
import { spaceCorrelationPanel } from './space-correlation.js';
import { spinsPanel } from './spins.js';
import { FIELDS, inWords, splitName, symbol } from './symbols.js';
import { isNote, paragraphs } from './warnings.js';

const THERMODYNAMICS = ['internal_energy', 'heat_capacity'];

/** @param {string} name */
const named = (name) => h('span', {}, symbol(name), h('small', {}, ` ${inWords(name)}`));

/** @param {string} time @param {string} name */
const timeOf = (time, name) => h('span', {}, symbol(time), h('small', {}, ' of '), symbol(name));

/** A row for each quantity and each autocorrelation time, and a column for each field. @param {JobResults} results */
function byField({ observables, derivatives }) {
  /** @type {Record<string, Observable | undefined>} */
  const values = { ...observables, ...derivatives };
  const fields = Object.keys(FIELDS).filter((field) => values[`energy_${field}`]);
  const quantities = new Set(Object.keys(values).map(splitName).flatMap(([quantity, field]) => (field ? [quantity] : [])));
  const rows = [...quantities].flatMap((quantity) => {
    const cells = fields.map((field) => values[`${quantity}_${field}`]);
    const times = cells.map((cell) => cell?.tau_int);
    return [[named(quantity), ...cells.map(withError)],
      ...(times.some((time) => time?.value != null) ? [[timeOf('tau_int', quantity), ...times.map(withError)]] : [])];
  });
  return table(['', ...fields.map((field) => h('span', 'symbol', FIELDS[field]))], rows);
}

/** The observables that belong to no field. @param {JobResults} results */
function ofNoField({ observables, dynamics }) {
  const names = new Set([...THERMODYNAMICS, ...Object.keys(observables).filter((name) => splitName(name).length === 1)]);
  return table(['', 'value'], [...[...names].map((name) => [named(name), withError(observables[name])]),
    [timeOf('tau_int', dynamics.observable), withError(dynamics.tau_int)], [timeOf('tau_exp', dynamics.observable), withError(dynamics.tau_exp)]]);
}

/** The query for the temperature that the URL names, if any. @param {Record<string, string>} [more] */
function queryWith(more = {}) {
  const temperature = choices().get('temperature');
  return new URLSearchParams({ ...more, ...(temperature ? { temperature } : {}) });
}

/** @param {() => void} onchange */
function temperatureControl(onchange) {
  const input = h('input', { inputMode: 'decimal', value: choices().get('temperature') ?? '' });
  const status = h('p', { role: 'status', hidden: true });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    remember({ temperature: input.value.trim() });
    onchange();
  };

  /**
   * Returns the results to show, which are the job's own unless another temperature was asked for and accepted.
   * @param {string} path @param {JobResults} own @returns {Promise<JobResults>}
   */
  async function apply(path, own) {
    const temperature = choices().get('temperature');
    input.placeholder = plain(own.model.temperature);
    const answer = temperature ? await json(`${path}/results?${queryWith()}`).catch((error) => (error instanceof Problem ? error : Promise.reject(error))) : own;
    const refused = answer instanceof Problem;
    input.ariaInvalid = String(refused);
    Object.assign(status, {
      hidden: !temperature,
      className: refused ? 'problem' : '',
      textContent: refused ? answer.message : `The tables are reweighted to T = ${temperature}. The plots show the run itself.`,
    });
    return refused ? own : answer;
  }
  return { form: h('form', { className: 'bar inline', onsubmit }, h('label', {}, 'At temperature', input), h('button', {}, 'Reweight')), status, apply };
}

/** @param {number} id @returns {View} */
export function jobView(id) {
  const path = `/v1/jobs/${id}`;
  const [warnings, observables, others, notes] = [h('div', 'warnings'), h('div'), h('div'), h('div')];
  const study = h('a', { hidden: true });
  const trace = new Plot(`job-${id}-energy`);
  const correlation = new Plot(`job-${id}-autocorrelation`);
  const walkNote = h('p', { className: 'note', hidden: true }, 'This and the energy’s trace show the multicanonical walk, and not the model at its temperature.');
  const slowMode = slowModePanel(id);
  const histogram = histogramPanel(id);
  const scatter = scatterPanel(id);
  const [spins, inSpace] = [spinsPanel(id), spaceCorrelationPanel(id)];
  const temperature = temperatureControl(() => view.reload());
  const downloads = [
    download('JSON', () => `${path}/results?${queryWith()}`, `job-${id}-results.json`),
    download('CSV', () => `${path}/results?${queryWith({ format: 'csv' })}`, `job-${id}-results.csv`),
    download('Series CSV', `${path}/series`, `job-${id}.csv`),
    download('Series .npy', `${path}/series?format=npy`, `job-${id}.npy`),
  ];
  const view = resourceView('jobs', id, [
    warnings,
    h('div', {}, h('div', 'bar', temperature.form, study, h('div', 'bar', h('small', {}, 'Download'), ...downloads)), temperature.status),
    h('div', 'columns wide-first', card('Observables by field', [], observables),
      h('div', 'stack', card('Thermodynamics and dynamics', [], others, notes), spins.element)),
    inSpace.element,
    h('div', 'columns', card('Energy', [], trace.element), card('Autocorrelation', [], correlation.element, walkNote)),
    scatter.element,
    histogram.element,
    slowMode.element,
  ], async (job) => {
    const spec = /** @type {Spec} */ (job.spec);
    Object.assign(study, { hidden: !job.study, href: `#/studies/${job.study}`, textContent: `part of study ${job.study}` });
    /** @type {JobResults} */
    const own = eachFieldOnce(await json(`${path}/results`), spec.model);
    const results = eachFieldOnce(await temperature.apply(path, own), spec.model);
    const all = [...job.warnings ?? [], ...own.warnings, ...results.warnings];
    fill(warnings, ...paragraphs(all.filter((warning) => !isNote(warning))));
    fill(notes, ...paragraphs(all.filter(isNote)));
    fill(observables, byField(results));
    fill(others, ofNoField(results));
    walkNote.hidden = !own.multicanonical;
    slowMode.element.hidden = Boolean(own.multicanonical || spec.disorder);
    slowMode.show(own.dynamics);
    scatter.show(own);
    histogram.element.hidden = Boolean(spec.disorder);
    if (!spec.disorder) await histogram.show(own, spec);
    await spins.show(spec, own);
    await inSpace.show(spec);
    correlation.show(await correlationPlot(path, spec));
    trace.show(await energyTrace(path, spec, own));
  });
  return view;
}
