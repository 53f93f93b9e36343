/** One job's results. */
import { download, json } from './api.js';
import { resourceView } from './controls.js';
import { alerts, card, fill, h, table } from './dom.js';
import { withError } from './format.js';
import { correlationPlot, drawSpins, energyTrace } from './job-plots.js';
import { Plot } from './plot.js';
import { FIELDS, inWords, QUANTITIES, splitName, symbol } from './symbols.js';

/** A row for each quantity and each autocorrelation time, and a column for each field. @param {JobResults} results */
function byField({ observables }) {
  const fields = Object.keys(FIELDS).filter((field) => observables[`energy_${field}`]);
  const rows = Object.keys(QUANTITIES).filter((quantity) => observables[`${quantity}_sigma`]).flatMap((quantity) => {
    const cells = fields.map((field) => observables[`${quantity}_${field}`]);
    const values = [h('span', {}, symbol(quantity), h('small', {}, ` ${inWords(quantity)}`)), ...cells.map(withError)];
    const times = [h('span', {}, symbol('tau_int'), h('small', {}, ' of '), symbol(quantity)), ...cells.map((cell) => withError(cell.tau_int))];
    return cells[0].tau_int ? [values, times] : [values];
  });
  return table(['', ...fields.map((field) => h('span', 'symbol', FIELDS[field]))], rows);
}

/** @param {JobResults} results */
function others({ observables, dynamics }) {
  const all = [...Object.entries(observables).filter(([name]) => splitName(name).length === 1),
    ...Object.entries({ tau_int: dynamics.tau_int, tau_exp: dynamics.tau_exp })];
  return table(['', 'value'], all.map(([name, estimate]) =>
    [h('span', {}, symbol(name), h('small', {}, ' ', ...(name.startsWith('tau') ? ['of ', symbol(dynamics.observable)] : [inWords(name)]))), withError(estimate)]));
}

/** @param {number} id @returns {View} */
export function jobView(id) {
  const path = `/v1/jobs/${id}`;
  const [warnings, observables, derived, spins] = [h('div'), h('div'), h('div'), h('div')];
  const study = h('a', { hidden: true });
  const trace = new Plot(`job-${id}-energy`);
  const correlation = new Plot(`job-${id}-autocorrelation`);
  const downloads = [
    download('JSON', `${path}/results`, `job-${id}-results.json`),
    download('CSV', `${path}/results?format=csv`, `job-${id}-results.csv`),
    download('Series CSV', `${path}/series`, `job-${id}.csv`),
    download('Series .npy', `${path}/series?format=npy`, `job-${id}.npy`),
  ];
  return resourceView('jobs', id, [
    warnings,
    card('Observables', [study, ...downloads], observables),
    h('div', 'columns',
      card('Energy', [trace.saveButton], trace.element), card('Autocorrelation', [correlation.saveButton], correlation.element),
      card('Specific heat and dynamics', [], derived), card('Spins', [], spins)),
  ], async (job) => {
    const spec = /** @type {Spec} */ (job.spec);
    Object.assign(study, { hidden: !job.study, href: `#/studies/${job.study}`, textContent: `study ${job.study}` });
    /** @type {JobResults} */
    const results = await json(`${path}/results`);
    fill(warnings, ...alerts(results.warnings));
    warnings.hidden = !results.warnings.length;
    fill(observables, byField(results));
    fill(derived, others(results));
    if (!spec.size) fill(spins, h('p', 'faint', 'A graph has no layout to draw.'));
    else if (results.sweeps) await drawSpins(path, spins);
    correlation.show(await correlationPlot(path));
    trace.show(await energyTrace(path, spec, results));
  });
}
