/** From a stored spec to the form's inputs, so that form-spec.js builds a spec that runs the same jobs. */
import { AXES, FORMS, inputNamed } from './form-inputs.js';
import { objectsIn } from './form-spec.js';

/** @param {unknown[]} objects */
const linesOf = (objects) => objects.map((object) => JSON.stringify(object)).join('\n');

/** @param {Model} model */
const formOf = (model) => String(model.point ?? Object.keys(FORMS).find((form) => FORMS[form][0] in model));

/** @param {string} prefix @param {Record<string, unknown>} object */
const prefixed = (prefix, object) => Object.fromEntries(Object.entries(object).map(([name, value]) => [prefix + name, value]));

/** A stored model spells out J′, which should follow a change of J if it is equal. @param {Model} model @returns {Model} */
const withoutEqualJp = (model) => Object.fromEntries(Object.entries(model).filter(([name, value]) => name !== 'Jp' || value !== model.J));

/** Every parameter of its form gets a value, so that none keeps what it holds in a new form. @param {Model} model */
const modelValues = (model) =>
  ({ ...Object.fromEntries((FORMS[formOf(model)] ?? []).map((name) => [name, undefined])), ...withoutEqualJp(model), model: formOf(model) });

/** An end of the same form names only what changes. @param {ScanSpec} scan */
function endValues(scan) {
  const [from, to] = [scan.from, scan.to].map(withoutEqualJp);
  const values = modelValues(to);
  if (formOf(from) !== formOf(to) || Object.keys(from).some((name) => !(name in to))) return values;
  return { ...values, ...Object.fromEntries(Object.keys(from).filter((name) => from[name] === to[name]).map((name) => [name, undefined])), model: '' };
}

/**
 * A stored list spells out every field of every job. What they all share goes back to the study, where the form's inputs change it.
 * @param {StudySpec} study @returns {StudySpec}
 */
function withSharedFields({ jobs = [], ...study }) {
  const isCommon = (/** @type {string} */ name) => new Set(jobs.map((job) => JSON.stringify(job[name]))).size === 1;
  // With disorder, keep_series has another meaning and another default.
  const own = ['seed', 'name', ...isCommon('disorder') ? [] : ['keep_series']];
  const shared = Object.entries(jobs[0]).filter(([name]) => !own.includes(name) && isCommon(name));
  const isOwn = (/** @type {[string, unknown]} */ [name, value]) => (name === 'name' ? value !== study.name : !shared.some(([each]) => each === name));
  return { ...Object.fromEntries(shared), ...study, jobs: jobs.map((job) => Object.fromEntries(Object.entries(job).filter(isOwn))) };
}

/** @param {StudySpec} spec @param {string} first the prefix of what a target's first round sets */
function systemValues({ graph, lattice, size, sizes, aspect, boundary, disorder, keep_series: kept }, first) {
  if (graph) return { lattice: 'graph', 'graph.sites': graph.sites, 'graph.bonds': graph.bonds.map((bond) => bond.join(' ')).join('\n'), keep_series: kept };
  const { model, samples, ...others } = disorder ?? {};
  return {
    ...lattice && { lattice },
    ...sizes ? { [`${first}sizes`]: sizes } : { size },
    aspect,
    ...Array.isArray(boundary) ? { boundary: 'axes', ...Object.fromEntries(boundary.map((each, i) => [`boundary.${AXES[i]}`, each])) } : boundary && { boundary },
    ...model ? { disorder: 'random', [`${first}disorder.samples`]: samples, ...prefixed('disorder.', { ...others, keep_series: kept, ...prefixed('model.', modelValues(model)) }) }
      : { keep_series: kept },
  };
}

/** @param {StudySpec} spec */
function allValues(spec) {
  const { name, jobs, scan, model, models = [scan?.from ?? model], algorithm, algorithms = [algorithm], target, snapshots } = spec;
  const { sweeps, thermalization, start, replicas, seed, stream, priority, threads, backend } = spec;
  const first = target ? 'first.' : '';
  // A tenth of the sweeps is the default thermalization, except for multicanonical.
  const isUsual = thermalization === Math.floor(sweeps / 10) && algorithms.every((each) => each && each !== 'multicanonical');
  return {
    kind: jobs ? 'list' : scan ? 'scan' : spec.models ? 'study' : 'job',
    jobs: jobs && linesOf(jobs),
    ...Object.assign({}, ...models.map((each, i) => each && prefixed(i ? `model${i + 1}.` : '', modelValues(each)))),
    ...scan && { ...prefixed('to.', endValues(scan)), [`${first}steps`]: scan.steps },
    ...systemValues(spec, first),
    ...prefixed(first, { sweeps, thermalization: isUsual ? undefined : thermalization }),
    ...target && { until: 'target', ...prefixed('target.', { ...target, plan: linesOf(target.plan ?? []) }) },
    ...algorithms.length > 1 ? { algorithm: 'several', algorithms } : algorithms[0] && { algorithm: algorithms[0] },
    ...start && { start },
    ...backend && { backend },
    ...snapshots && prefixed('snapshots.', snapshots),
    measure: spec.measure?.join(' '),
    name, replicas, seed, stream, priority, threads,
  };
}

/** A default is left empty, so that it follows when the user changes what it depends on. @param {StudySpec} spec of a job or a study @returns {FormValues} */
export function valuesFrom(spec) {
  // The menu of models holds a named point, which has no input of its own.
  const entries = Object.entries(allValues(spec.jobs ? withSharedFields(spec) : spec)).filter(([name]) => !/(^|\.)point$/.test(name));
  return Object.fromEntries(entries.map(([name, value]) => {
    const text = [value ?? []].flat().join(', ');
    return [name, text === inputNamed(name).usual ? '' : text];
  }));
}

/** Listed and planned jobs carry the seeds that their study gave them, which would outlast a change of its own. @param {FormValues} values @returns {FormValues} */
export const withoutJobSeeds = ({ jobs }) => ({
  'target.plan': '',
  'target.spent': '',
  ...jobs && { jobs: linesOf(objectsIn(jobs).map((job) => (typeof job === 'object' ? { ...job, seed: undefined } : job))) },
});
