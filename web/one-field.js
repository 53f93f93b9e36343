/** The API reports the one field of an Ising or a Potts model twice, as sigma and as potts. The dashboard shows it once, as σ. */

/** @param {Model} model as in a spec */
export const hasOneField = (model) => 'ising' in model || 'potts' in model || model.r === 1;

/** For JSON.stringify. @param {string} key @param {unknown} value */
function asSigma(key, value) {
  if (key.endsWith('_potts')) return undefined;
  return typeof value === 'string' && ['observable', 'field'].includes(key) ? value.replace(/(^|_)potts\b/g, '$1sigma') : value;
}

/**
 * A reply about this model. If that has one field, the reply loses its members for potts, and names sigma in their place.
 * @template Reply @param {Reply} reply @param {Model} model @returns {Reply}
 */
export const eachFieldOnce = (reply, model) => (hasOneField(model) ? JSON.parse(JSON.stringify(reply, asSigma)) : reply);
