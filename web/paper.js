/** The exponents of Salas and Sokal's Table 9, for the embedding algorithm on the square lattice. */

/** @type {Record<string, Record<string, string>>} */
const TABLE_9 = {
  potts: { gamma_over_nu: '1.744(1)', gamma_prime_over_nu: '1.744(1)', alpha_over_nu: '0.768(9)', z_int: '0.876(12)' },
  zf: { gamma_over_nu: '1.750(4)', gamma_prime_over_nu: '1.668(5)', alpha_over_nu: '0.663(6)', z_int: '0.740(10)' },
  x2: { gamma_over_nu: '1.751(1)', gamma_prime_over_nu: '1.605(1)', alpha_over_nu: '0.438(8)', z_int: '0.477(28)' },
  ising: { gamma_over_nu: '1.7501(2)', z_int: '0.240(4)' },
};

/** The paper's figures for this model, if it is one that the paper ran. @param {ModelResults} results */
export function published({ model, lattice, algorithm }) {
  const figures = lattice === 'square' && !model.temperature ? TABLE_9[String(model.point)] : undefined;
  return figures && Object.fromEntries(Object.entries(figures).filter(([name]) => algorithm === 'embedding' || !name.startsWith('z')));
}
