/** Models, jobs and studies in words. */
import { count, plain } from './format.js';

/** The named points of the self-dual curve. @type {Record<string, string>} */
export const POINTS = { zf: 'ZF', potts: '4-state Potts', x2: 'X2', ising: 'Ising' };

/** @type {Record<string, string>} */
export const PARAMETERS = { Jp: 'J′', hp: 'h′', beta: 'β', temperature: 'T', ising: 'J' };

/** A study with more models than these is described by their number. */
const MODELS_NAMED = 4;

/** A coupling as it was typed, so that the steps of a fine scan differ. One that was computed is rounded. @param {number} value */
const coupling = (value) => plain(value, Number(value.toPrecision(10)) === value ? 10 : 7);

/** "Ising, J = 1, T = 2.3", or with the end of a scan "Ising, J = 1, T = 2.2 to 2.4". @param {Model} model @param {Model} [end] */
export function modelName({ point, potts, in_field: inField, ...numbers }, end = {}) {
  const kind = point ? `${POINTS[String(point)] ?? point} point` : potts ? `${potts}-state Potts` : 'ising' in numbers && 'Ising';
  const values = Object.entries(numbers).map(([name, value]) =>
    `${PARAMETERS[name] ?? name} = ${[...new Set([value, end[name] ?? value])].map((each) => coupling(Number(each))).join(' to ')}`);
  return [kind, ...values, inField && 'h = 0'].filter(Boolean).join(', ');
}

/** " or Ising, J = 0.5 with probability 0.5", to follow a model's name. @param {Disorder} [disorder] */
export const orDisorder = (disorder) => (disorder ? ` or ${modelName(disorder.model)} with probability ${plain(disorder.probability)}` : '');

/** "8 × 24, triangular, periodic × open boundaries". @param {Partial<Spec>} spec @param {number[]} sizes none on a graph */
function geometryName({ lattice, aspect, boundary }, sizes) {
  if (!sizes.length) return 'graph';
  const extents = aspect ? sizes.map((size) => aspect.map((times) => times * size).join(' × ')).join(', ') : `L = ${sizes.join(', ')}`;
  return [extents, lattice !== 'square' && lattice, boundary && `${[boundary].flat().join(' × ')} boundaries`].filter(Boolean).join(', ');
}

/** What tells a study's jobs apart: "Ising, J = 1, T = 2.3 · L = 16". @param {Spec} spec */
export const jobName = (spec) => `${modelName(spec.model)}${orDisorder(spec.disorder)} · ${geometryName(spec, spec.size ? [spec.size] : [])}`;

/** "4 × 1,000 sweeps". @param {Pick<Spec, 'disorder' | 'replicas' | 'sweeps'>} spec */
const lengthName = ({ disorder, replicas, sweeps }) =>
  `${disorder ? `${count(disorder.samples)} samples of ` : ''}${replicas > 1 ? `${replicas} × ` : ''}${count(sweeps)} sweeps`;

/** "embedding · 4 × 1,000 sweeps". @param {Spec} spec */
export const methodName = (spec) => `${spec.algorithm} · ${lengthName(spec)}`;

/** @param {ScanSpec} scan */
function scanName({ from, to }) {
  const isAlike = from.point === to.point && Object.keys(from).join() === Object.keys(to).join();
  return isAlike ? modelName(from, to) : `from ${modelName(from)} to ${modelName(to)}`;
}

/** A study that lists its jobs has no description but theirs. With a target, each job has its own length. @param {StudySpec} spec */
export function studyName(spec) {
  const { jobs, scan, models = [], sizes = [], algorithms = [], target } = spec;
  if (jobs) return '';
  const what = scan ? scanName(scan) : models.length > MODELS_NAMED ? `${models.length} models` : models.map((model) => modelName(model)).join('; ');
  return [what + orDisorder(spec.disorder), geometryName(spec, sizes), algorithms.join(', '), !target && lengthName(spec)].filter(Boolean).join(' · ');
}
