/** The ansätze of the API, for drawing their curves. */
const { log } = Math;

/** @type {Record<string, {label: string, needs?: string[], at: (L: number, c: Record<string, number>) => number}>} */
export const ANSATZE = {
  power: { label: 'A Lᵖ', at: (L, c) => c.A * L ** c.p },
  power_log: { label: 'A Lᵖ logᵏ L', needs: ['k'], at: (L, c) => c.A * L ** c.p * log(L) ** c.k },
  log_power: { label: 'A Lᵏ logᵖ L', needs: ['k'], at: (L, c) => c.A * L ** c.k * log(L) ** c.p },
  log: { label: 'A + B log L', at: (L, c) => c.A + c.B * log(L) },
  scaled_log: { label: '(A + B log L) Lᵏ logᵐ L', needs: ['k', 'm'], at: (L, c) => (c.A + c.B * log(L)) * L ** c.k * log(L) ** c.m },
  constant: { label: 'A', at: (_, c) => c.A },
  correction: { label: 'A + B L⁻ᵟ', needs: ['delta'], at: (L, c) => c.A + c.B * L ** -c.delta },
  inverse_log: { label: 'A + B / log L', at: (L, c) => c.A + c.B / log(L) },
  inverse_log_2l: { label: 'A + B / log 2L', at: (L, c) => c.A + c.B / log(2 * L) },
  approach: { label: 'limit + A L⁻ᵟ', needs: ['limit'], at: (L, c) => c.limit + c.A * L ** -c.delta },
};

/** The formula with its given constants filled in. @param {Fits} fits */
export const formulaOf = (fits) =>
  fits.formula.replace(/\b(k|m|delta|limit)\b/g, (name) => String(fits.constants[name] ?? name)).replace(' L^0 ', ' ').replace('^p', 'ᵖ');

/**
 * From L_min to the largest size.
 * @param {Fits} fits @param {Fit} fit @param {Point[]} points @param {number} colour
 * @returns {Series}
 */
export function curveOf(fits, fit, points, colour) {
  const values = { ...fits.constants };
  for (const [name, { value }] of Object.entries(fit.parameters)) values[name] = value;
  const reach = points[points.length - 1].size / fit.l_min;
  const data = Array.from({ length: 41 }, (_, i) => fit.l_min * reach ** (i / 40))
    .map((x) => ({ x, y: ANSATZE[fits.ansatz].at(x, values) }));
  return { kind: 'line', label: formulaOf(fits), colour, data };
}

/** @param {Point[]} points @returns {Series} */
export const measured = (points) =>
  ({ kind: 'points', colour: 0, data: points.map(({ size, value, error }) => ({ x: size, y: value, error })) });
