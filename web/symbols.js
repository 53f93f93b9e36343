/** The API's names as symbols. An underscore starts a subscript, which runs to the next space. */
import { h } from './dom.js';
import { PARAMETERS } from './spec-names.js';

/** @type {Record<string, string>} */
export const FIELDS = { sigma: 'σ', tau: 'τ', sigma_tau: 'στ', omega: 'ω', potts: 'Potts' };

/** What is no result: the terms of the slowest mode, a fit's L_min, and the parameters of models. @type {Record<string, string>} */
const OTHERS = { m2: 'M²', abs_m: '|M|', staggered_m2: 'M²_stag', m: 'M', l_min: 'L_min', ...PARAMETERS };

/** The daemon's catalogue of results, by name. @type {Map<string, CatalogueEntry>} */
export const catalogue = new Map();

/** @param {string} name */
export const inWords = (name) => catalogue.get(name)?.meaning ?? name.replaceAll('_', ' ');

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
  const base = catalogue.get(quantity)?.symbol ?? OTHERS[quantity] ?? quantity.replaceAll('_', ' ');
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
