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
export const quality = (fit) => `${fit.chi2.toFixed(2)} / ${fit.dof}`;

/** @type {Record<string, string>} */
const POINTS = { potts: '4-state Potts', zf: 'ZF', x2: 'X2', ising: 'Ising' };

/** @param {Model} model */
export function modelName(model) {
  if (model.point) return POINTS[model.point] ?? String(model.point);
  if (model.potts) return `${model.potts}-state Potts, β = ${plain(Number(model.beta))}`;
  return Object.entries(model).map(([name, value]) => `${name.replace('Jp', 'J′')} = ${plain(Number(value))}`).join(', ');
}

/** @param {Spec} spec */
export function specSummary(spec) {
  const where = spec.size ? `L = ${spec.size}${spec.lattice === 'square' ? '' : `, ${spec.lattice}`}` : 'graph';
  return `${modelName(spec.model)} · ${where} · ${spec.algorithm} · ${spec.replicas > 1 ? `${spec.replicas} × ` : ''}${count(spec.sweeps)} sweeps`;
}
