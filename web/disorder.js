/** Random bonds: the way to more samples, and how much the samples differ. */
import { attempt, download, request } from './api.js';
import { card, fill, h, table } from './dom.js';
import { withError } from './format.js';
import { inWords, splitName, symbol } from './symbols.js';

/** The quantities of which people ask whether they self-average. */
const SCATTERED = ['internal_energy', 'heat_capacity', 'abs_magnetization', 'chi', 'connected_chi', 'xi', 'binder'];

/** A line for a job's or a study's heading, hidden unless its spec has disorder. @param {string} path */
export function samplesControl(path) {
  const input = h('input', { type: 'number', min: '1', required: true });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    attempt(() => request(path, 'PATCH', { disorder: { samples: Number(input.value) } }));
  };
  const element = h('form', { className: 'bar inline', hidden: true, onsubmit },
    h('label', {}, 'New total of samples', input), h('button', {}, 'Add samples'));

  /** @param {Resource} resource */
  function show({ spec, state }) {
    element.hidden = !spec?.disorder || state === 'cancelled';
    input.placeholder = `now ${spec?.disorder?.samples}`;
  }
  return { element, show };
}

/** @param {number} id */
export function scatterPanel(id) {
  const body = h('div');
  const samples = download('Samples CSV', `/v1/jobs/${id}/results?format=samples_csv`, `job-${id}-samples.csv`);
  const element = card('Scatter of the samples', [samples], body,
    h('p', 'faint', 'The variance over the samples, without thermal noise, over the square of the mean. A quantity self-averages if this falls to 0 as L grows.'));
  element.hidden = true;

  /** @param {JobResults} results */
  function show({ observables, samples: count }) {
    element.hidden = !count;
    const rows = Object.entries(observables).filter(([name]) => SCATTERED.includes(splitName(name)[0]))
      .map(([name, { relative_variance: variance }]) => [h('span', {}, symbol(name), h('small', {}, ` ${inWords(splitName(name)[0])}`)), withError(variance)]);
    fill(body, table(['', 'relative variance'], rows));
  }
  return { element, show };
}
