/** Numbers and models as text. */

/** 1668.4(48): two digits of the error. @param {Estimate | null | undefined} estimate */
export function withError(estimate) {
  if (estimate?.value == null) return '–';
  const { value, error } = estimate;
  if (!error) return plain(value);
  // An error of 0.0996 rounds to 0.10, which has one decimal fewer than 0.099.
  const decimals = Math.min(Math.max(1 - Math.floor(Math.log10(error / 0.995)), 0), 100);
  return `${value.toFixed(decimals)}(${Math.round(error * 10 ** decimals)})`.replace('-', '−');
}

/** @param {number | null | undefined} value @param {number} [digits] */
export const plain = (value, digits = 6) =>
  (value == null ? '–' : String(Number(value.toPrecision(digits))).replace('-', '−'));

/** @param {number} value */
export const count = (value) => value.toLocaleString('en-US');

/** 1.2 G, 35 M. @param {number} value */
export function scaled(value) {
  const step = Math.min(Math.max(Math.floor(Math.log10(value) / 3), 0), 4);
  return `${plain(value / 1000 ** step, 3)} ${['', 'k', 'M', 'G', 'T'][step]}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${plain(seconds / 3600, 2)} h` : `${plain(seconds / 86400, 2)} days`;
}

/** @param {Quality} fit */
export const quality = (fit) => `${fit.chi2?.toFixed(2) ?? '–'} / ${fit.dof}`;

/** @param {Quality} fit */
export const level = (fit) => (fit.level == null ? '–' : `${Math.round(100 * fit.level)}%`);

/** The named points of the self-dual curve. @type {Record<string, string>} */
export const POINTS = { zf: 'ZF', potts: '4-state Potts', x2: 'X2', ising: 'Ising' };

/** @type {Record<string, string>} */
export const PARAMETERS = { Jp: 'J′', hp: 'h′', beta: 'β', temperature: 'T', ising: 'J' };

/** "Ising, J = 1, T = 2.3". @param {Model} model */
export function modelName({ point, potts, in_field: inField, ...numbers }) {
  const kind = point ? `${POINTS[point] ?? point} point` : potts ? `${potts}-state Potts` : 'ising' in numbers && 'Ising';
  const values = Object.entries(numbers).map(([name, value]) => `${PARAMETERS[name] ?? name} = ${plain(Number(value))}`);
  return [kind, ...values, inField && 'h = 0'].filter(Boolean).join(', ');
}

/** "Ising, J = 0.5 with probability 0.5". @param {Disorder} disorder */
export const disorderName = ({ model, probability }) => `${modelName(model)} with probability ${plain(probability)}`;

/** "8 × 24, triangular, periodic × open boundaries". @param {Spec} spec */
function geometryName({ size, lattice, aspect, boundary }) {
  if (!size) return 'graph';
  return [aspect ? aspect.map((times) => times * size).join(' × ') : `L = ${size}`, lattice !== 'square' && lattice,
    boundary && `${[boundary].flat().join(' × ')} boundaries`].filter(Boolean).join(', ');
}

/** @param {Spec} spec */
export const specSummary = (spec) =>
  `${modelName(spec.model)} · ${geometryName(spec)} · ${spec.algorithm} · ${spec.disorder ? `${count(spec.disorder.samples)} samples of ` : ''}${spec.replicas > 1 ? `${spec.replicas} × ` : ''}${count(spec.sweeps)} sweeps`;
