/** The API's names as symbols. An underscore starts a subscript, which runs to the next space. */
import { h } from './dom.js';
import { PARAMETERS } from './spec-names.js';

/** @type {Record<string, string>} */
export const FIELDS = { sigma: 'σ', tau: 'τ', sigma_tau: 'στ', omega: 'ω', potts: 'Potts' };

/** @type {Record<string, string>} */
const QUANTITIES = {
  energy: 'E', specific_heat: 'C_H', chi: 'χ', f: 'F', xi: 'ξ', binder: 'U',
  abs_magnetization: '|m|', staggered_chi: 'χ_stag', staggered_binder: 'U_stag', connected_chi: 'χ_conn',
  log_chi_derivative: '∂ ln χ', log_xi_derivative: '∂ ln ξ', binder_derivative: '∂U',
  staggered_log_chi_derivative: '∂ ln χ_stag', staggered_binder_derivative: '∂U_stag',
  cluster_chi: 'χ_cl', largest_cluster: 'P_max', wrapping_x: 'R_x', wrapping_any: 'R_any', wrapping_all: 'R_all', correlation_length: 'ξ_exp',
  m2: 'M²', abs_m: '|M|', staggered_m2: 'M²_stag',
  magnetization: 'm', longitudinal_chi: 'χ_long', m: 'M',
};

/** @type {Record<string, string>} */
const OTHERS = {
  specific_heat_max: 'C_H,max', specific_heat_min: 'C_H,min', specific_heat_direction: 'a',
  li_sokal_ratio: 'τ_int / C_H', bonds_m: 'M', bonds_n: 'N', bonds_o: 'O',
  tau_int: 'τ_int', tau_exp: 'τ_exp', gamma_over_nu: 'γ/ν', gamma_prime_over_nu: 'γ′/ν',
  alpha_over_nu: 'α/ν', z_int: 'z_int', z_exp: 'z_exp', l_min: 'L_min',
  tau_variational: 'τ_var', z_variational: 'z_var', li_sokal_ratio_variational: 'τ_var / C_H',
  nu: 'ν', eta: 'η', fractal_dimension: 'D_f', one_over_nu: '1/ν', beta_over_nu: 'β/ν', internal_energy: '⟨H⟩/V', heat_capacity: 'C/V', ...PARAMETERS,
};

/** @type {Record<string, string>} */
const WORDS = {
  chi: 'susceptibility', f: 'structure factor', xi: 'correlation length', binder: 'Binder cumulant',
  abs_magnetization: 'magnetization', staggered_chi: 'staggered', staggered_binder: 'staggered',
  li_sokal_ratio: 'Li–Sokal ratio', specific_heat_direction: 'direction of the marginal eigenvector',
  connected_chi: 'connected susceptibility', cluster_chi: 'from clusters', correlation_length: 'from the decay',
  wrapping_x: 'wraps along x', wrapping_any: 'wraps along any axis', wrapping_all: 'wraps along all axes',
  magnetization: 'magnetization along the field', longitudinal_chi: 'susceptibility along the field',
};

/** @param {string} name */
export const inWords = (name) => WORDS[name] ?? (name.endsWith('_derivative') ? 'by ln(1/T)' : name.replaceAll('_', ' '));

/** @param {Order} order */
export const orderName = ({ field, staggered }) => `${staggered ? 'staggered ' : ''}${FIELDS[field]}`;

/** @type {Record<string, string>} */
const FIELDS_IN_WORDS = { omega: 'ω, that is σ and τ alike', potts: 'the Potts spin' };

/** @param {Order} order */
export const orderSentence = ({ field, staggered }) =>
  `The field that orders is ${FIELDS_IN_WORDS[field] ?? FIELDS[field]}${staggered ? ', staggered' : ''}.`;

/** "chi_sigma_tau" gives ["chi", "sigma_tau"]. @param {string} name */
export const splitName = (name) => name.match(/^(.+?)_(sigma_tau|sigma|tau|omega|potts)$/)?.slice(1) ?? [name];

/** @param {string} name */
function notation(name) {
  const [quantity, field] = splitName(name);
  const base = QUANTITIES[quantity] ?? OTHERS[name] ?? quantity.replaceAll('_', ' ');
  if (quantity === 'xi_over_l') return `ξ_${FIELDS[field]} / L`;
  return field ? `${base}${base.includes('_') ? ',' : '_'}${FIELDS[field]}` : base;
}

/** Puts what `pattern` captures into `tag`. @param {string} text @param {RegExp} pattern @param {'sub' | 'sup'} tag */
const scripted = (text, pattern, tag) => text.split(pattern).map((part, i) => (i % 2 ? h(tag, {}, part) : part));

/** @param {string} name */
export const symbol = (name) => h('span', { className: 'symbol', title: name }, ...scripted(notation(name), /_(\S+)/, 'sub'));

/** Sets the powers in a formula such as "A L^-0.5". @param {string} text */
export const formula = (text) => h('span', {}, ...scripted(text.replaceAll('^-', '^−'), /\^(\S+)/, 'sup'));

/** With subscripts in brackets: for menus, which have none, and for plots, which set them. @param {string} name */
export const symbolText = (name) => notation(name).replace(/_(\S+)/g, '[$1]');
