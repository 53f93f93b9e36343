/** The API's ansätze by name, and its fits as series to plot. */

/** @type {Record<string, {label: string, needs?: string[]}>} */
export const ANSATZE = {
  power: { label: 'A Lᵖ' },
  power_log: { label: 'A Lᵖ logᵏ L', needs: ['k'] },
  log_power: { label: 'A Lᵏ logᵖ L', needs: ['k'] },
  log: { label: 'A + B log L' },
  scaled_log: { label: '(A + B log L) Lᵏ logᵐ L', needs: ['k', 'm'] },
  constant: { label: 'A' },
  correction: { label: 'A + B L⁻ᵟ', needs: ['delta'] },
  inverse_log: { label: 'A + B / log L' },
  inverse_log_2l: { label: 'A + B / log 2L' },
  approach: { label: 'limit + A L⁻ᵟ', needs: ['limit'] },
};

/** The formula with its given constants filled in. @param {Fits} fits */
export const formulaOf = (fits) =>
  fits.formula.replace(/\b(k|m|delta|limit)\b/g, (name) => String(fits.constants[name] ?? name)).replace(' L^0 ', ' ').replace('^p', 'ᵖ');

/** @param {Fits} fits @param {Fit} fit @param {number} colour @returns {Series} */
export function curveOf(fits, { curve = { sizes: [], values: [] } }, colour) {
  const data = curve.values.flatMap((y, i) => (y == null ? [] : [{ x: curve.sizes[i], y }]));
  return { kind: 'line', label: formulaOf(fits), colour, data };
}

/** @param {Point[]} points @returns {Series} */
export const measured = (points) =>
  ({ kind: 'points', colour: 0, data: points.map(({ size, value, error }) => ({ x: size, y: value, error })) });
