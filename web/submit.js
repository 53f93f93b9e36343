/** The page for a new job, study or scan, which may start from the spec of a stored one. */
import { attempt, curlFor, json, Problem, submit } from './api.js';
import { NOUNS } from './controls.js';
import { button, card, choices, h, remember, save } from './dom.js';
import { formBody } from './form.js';
import { FORMS, inputNamed } from './form-inputs.js';
import { culpritOf, specFrom } from './form-spec.js';
import { valuesFrom, withoutJobSeeds } from './form-values.js';
import { hasOneField } from './one-field.js';
import { phaseFigure } from './phase.js';
import { Plot } from './plot.js';
import { PARAMETERS } from './spec-names.js';

/** A spec of more characters than these goes into the command as a file. */
const LONGEST_IN_COMMAND = 2000;

const SAME_SEED = 'With the same seed, whatever you leave unchanged repeats to the bit, and is no independent measurement.';
const NEW_SEED = 'The seed is another, so the new run is independent of it.';

/** A stored spec holds a number where "critical" was meant, which stays when these change. */
const MOVE_THE_TRANSITION = ['model', 'potts', 'ising', 'J', 'Jp', 'K', 'q', 'r', 'lattice'];

/** @param {FormValues} values @param {FormValues} original @param {Set<string>} used */
function keptTemperatureNote(values, original, used) {
  const kept = ['beta', 'temperature'].find((name) => used.has(name) && values[name] && values[name] === original[name]);
  return kept && values.kind !== 'scan' && MOVE_THE_TRANSITION.some((name) => (values[name] ?? '') !== (original[name] ?? ''))
    ? `${PARAMETERS[kept]} is still ${values[kept]}, although your change moves the transition. To run at the new critical point, `
      + (kept === 'beta' ? 'clear it and write “critical” as the temperature.' : 'write “critical” there.')
    : '';
}

/** The job or study that the URL says to start from. */
function originInUrl() {
  const [, kind, id] = choices().get('from')?.match(/^(jobs|studies)\/(\d+)$/) ?? [];
  return id ? { path: `/${kind}/${id}`, name: `${NOUNS[/** @type {Kind} */ (kind)]} ${id}` } : undefined;
}

/** @returns {View} */
export function submitView() {
  const origin = originInUrl();
  /** @type {FormValues} */
  let values = {};
  /** The origin's inputs, once they are read. @type {FormValues | undefined} */
  let original;
  /** @type {PhaseDiagram | undefined} */
  let diagram;

  const addModel = button('Add a model', () => change(`model${Object.keys(values).filter((name) => /^model\d+\.model$/.test(name)).length + 2}.model`, 'x2'));
  const body = formBody(change, h('div', 'saves', addModel));
  const [seedNote, newSeed] = [h('span'), button('Draw a new seed', () => change('seed', ''))];
  const general = h('p', { className: 'problem', role: 'alert' });
  const keptTemperature = h('p', { className: 'problem', role: 'status' });
  const send = h('button', 'primary', 'Submit');
  const form = h('form', { onsubmit, hidden: Boolean(origin) },
    origin && h('div', 'origin', h('p', {}, 'This starts from ', h('a', { href: `#${origin.path}` }, origin.name), '. ', seedNote), newSeed),
    body.element, keptTemperature, general, send);
  const curl = h('pre');
  const plot = new Plot('phase-diagram');
  const plane = card('Square lattice at J′ = J', [], plot.element);
  const saveSpec = button('Save spec.json', () => save(new Blob([JSON.stringify(specFrom(values).spec)], { type: 'application/json' }), 'spec.json'));

  function redraw() {
    // Parsing a large graph at each keystroke would make typing slow, and the command needs only the name of its file.
    const long = Object.keys(values).filter((name) => values[name].length > LONGEST_IN_COMMAND);
    const { kind, spec, models, used } = specFrom({ ...values, ...Object.fromEntries(long.map((name) => [name, ''])) });
    body.show(values, used);
    addModel.hidden = !('models' in spec);
    newSeed.hidden = values.seed !== original?.seed;
    seedNote.textContent = newSeed.hidden ? NEW_SEED : SAME_SEED;
    keptTemperature.textContent = original ? keptTemperatureNote(values, original, used) : '';
    const text = JSON.stringify(spec);
    curl.textContent = curlFor(`/v1/${kind}`, text.length > LONGEST_IN_COMMAND || long.some((name) => used.has(name)) ? '@spec.json' : text);
    plane.hidden = (values.lattice ?? 'square') !== 'square' || models.every(hasOneField);
    plot.show(diagram && !plane.hidden ? phaseFigure(diagram, models, 'scan' in spec) : undefined);
  }

  /** @param {string} name @param {string} text */
  function change(name, text) {
    if (name === 'seed' && original && values.seed === original.seed) Object.assign(values, withoutJobSeeds(values));
    values[name] = text;
    if (name === 'kind') {
      remember({ kind: text });
      // A named point can be scanned only in temperature or field, so a new scan starts from couplings that work as they stand.
      if (text === 'scan' && !origin && !FORMS[values.model]) values.model = 'couplings';
    }
    redraw();
  }

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const { kind, spec } = specFrom(values);
    send.disabled = true;
    const error = await submit(kind, spec).catch((reason) => reason);
    send.disabled = false;
    const culprit = error instanceof Problem && error.field ? culpritOf(error.field, values) : undefined;
    // The field leads the message, and is needed only where it tells which of many lines is meant.
    body.blame(culprit, culprit && (inputNamed(culprit).lines ? error.message : error.reason));
    general.textContent = error && !culprit ? error.message : '';
  }

  async function connect() {
    if (origin && !original) {
      original = valuesFrom((await json(`/v1${origin.path}`)).spec);
      values = { ...original };
      form.hidden = false;
    }
    diagram ??= await json('/v1/phase-diagram');
    redraw();
  }

  const kind = choices().get('kind');
  if (kind && inputNamed('kind').options?.some(([value]) => value === kind)) change('kind', kind);
  else redraw();
  return {
    element: h('div', {}, h('div', 'columns wide-first top', card(origin ? 'Run again with changes' : 'Submit', [], form),
      h('div', 'stack', plane, card('The same with curl', [saveSpec], curl)))),
    hear: (name) => name === 'connected' && attempt(connect),
  };
}
