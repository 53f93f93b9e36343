/** Numbers as text. */

/** 1668.4(48): two digits of the error. A user's data may be in any unit, as in 1.41(6)e−21. @param {Estimate | null | undefined} estimate @returns {string} */
export function withError(estimate) {
  if (estimate?.value == null) return '–';
  const { value, error } = estimate;
  if (!error) return plain(value);
  const power = Math.floor(Math.log10(Math.max(Math.abs(value), error)));
  if (power < -6 || power > 9) return `${withError({ value: value / 10 ** power, error: error / 10 ** power })}e${plain(power)}`;
  // An error of 0.0996 rounds to 0.10, which has one decimal fewer than 0.099.
  const decimals = Math.min(Math.max(1 - Math.floor(Math.log10(error / 0.995)), 0), 100);
  return `${value.toFixed(decimals)}(${Math.round(error * 10 ** decimals)})`.replace('-', '−');
}

/** @param {number | null | undefined} value @param {number} [digits] */
export const plain = (value, digits = 6) =>
  (value == null ? '–' : String(Number(value.toPrecision(digits))).replaceAll('-', '−'));

/** @param {number} value */
export const count = (value) => value.toLocaleString('en-US');

/** "1 job", "5,000 jobs". @param {number} value @param {string} noun */
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

/** 1.2 G, 35 M. @param {number} value */
export function scaled(value) {
  const step = Math.min(Math.max(Math.floor(Math.log10(Math.abs(value)) / 3), 0), 4);
  return `${plain(value / 1000 ** step, 3)} ${['', 'k', 'M', 'G', 'T'][step]}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 100) return `${plain(seconds, 2)} s`;
  if (seconds < 6000) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${plain(seconds / 3600, 2)} h` : `${plain(seconds / 86400, 2)} days`;
}

/** @param {Quality} fit */
export const quality = (fit) => `${fit.chi2?.toFixed(2) ?? '–'} / ${fit.dof}`;

/** @param {Quality} fit */
export const level = (fit) => (fit.level == null || fit.dof === 0 ? '–' : `${Math.round(100 * fit.level)}%`);
