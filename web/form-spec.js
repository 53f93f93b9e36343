/** From the form's inputs to a spec. The daemon does the checking, so what is no number goes as it was typed. */
import { AXES, FORMS, inputNamed, startOf } from './form-inputs.js';

/** @typedef {(name: string) => string} Read */

const ONE_FIELD = ['one_field', 'states'];
const STATES = ['potts', 'q', 'r'];

/** Whole numbers beyond 2^53, such as seeds, stay text, which keeps all their digits. @param {string} text */
function numberIn(text) {
  if (text === '') return undefined;
  const number = Number(text.replace('−', '-'));
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : text;
}

/** @param {string} text */
const listIn = (text) => text.split(/[\s,;:x×]+/).filter(Boolean).map(numberIn);

/** Lines of numbers without their # comments, or the same as JSON. @param {string} text */
const bondsIn = (text) => text.replace(/#.*/g, '').split(text.includes(']') ? ']' : '\n')
  .map((line) => listIn(line.replaceAll('[', ' '))).filter((bond) => bond.length);

/** A JSON list, or an object on each line. A line that is not JSON stays text. @param {string} text @returns {unknown[]} */
export function objectsIn(text) {
  const parsed = (/** @type {string} */ part) => {
    try {
      return JSON.parse(part.replace(/,\s*$/, ''));
    } catch {
      return part;
    }
  };
  return text.startsWith('[') ? [parsed(text)].flat() : text.split('\n').filter((line) => line.trim()).map(parsed);
}

/** An object of those inputs that are not empty. @param {Read} read @param {string} prefix @param {string[]} names */
const numbers = (read, prefix, names) =>
  Object.fromEntries(names.map((name) => [name, numberIn(read(prefix + name))]).filter(([, value]) => value !== undefined));

/** A menu's choice, or nothing for its first, which is the daemon's default. @param {Read} read @param {string} name */
const chosen = (read, name) => (read(name) === startOf(inputNamed(name)) ? undefined : read(name));

/** The point or the couplings, without a temperature or a field. @param {Read} read @param {string} prefix @param {string} form @returns {Model} */
const couplingsFrom = (read, prefix, form) => (FORMS[form] ? numbers(read, prefix, FORMS[form]) : { point: form });

/** @param {Read} read @param {string} prefix @param {string} form @returns {Model} */
const conditionsFrom = (read, prefix, form) => ({
  ...numbers(read, prefix, ['temperature', 'h', ...ONE_FIELD.includes(form) ? [] : ['hp']]),
  ...read(`${prefix}in_field`) && { in_field: true },
});

/** @param {Read} read @param {string} prefix @returns {Model} */
function modelFrom(read, prefix) {
  const form = read(`${prefix}model`);
  return { ...couplingsFrom(read, prefix, form), ...conditionsFrom(read, prefix, form) };
}

/** Reads the numbers of states from the first model, since a scan's end and the second bonds share them. @param {Read} read @returns {Read} */
const sharingStates = (read) => (name) => read(STATES.find((state) => name.endsWith(`.${state}`)) ?? name);

/** An end of the same form keeps what it leaves empty as it starts. @param {Read} read @param {Model} from */
function scanEnd(read, from) {
  if (read('to.model')) return modelFrom(read, 'to.');
  return { ...from, ...couplingsFrom(sharingStates(read), 'to.', read('model')), ...conditionsFrom(read, 'to.', read('model')) };
}

/** @param {Read} read @param {string} first the prefix of what a target's first round sets */
function disorderFrom(read, first) {
  if (read('disorder') === 'none') return undefined;
  const [own, prefix] = [read('disorder.model.model'), 'disorder.model.'];
  const form = own || ([...ONE_FIELD, 'couplings'].includes(read('model')) ? read('model') : 'couplings');
  return {
    model: couplingsFrom(own ? read : sharingStates(read), prefix, form),
    ...numbers(read, 'disorder.', ['probability']),
    ...numbers(read, `${first}disorder.`, ['samples']),
    ...numbers(read, 'disorder.', ['series_every', 'thinned_bytes']),
  };
}

/** @param {Read} read @param {string} kind @param {string} first as for disorderFrom */
function systemFrom(read, kind, first) {
  if (read('lattice') === 'graph') return { graph: { ...numbers(read, 'graph.', ['sites']), bonds: bondsIn(read('graph.bonds')) } };
  const axes = AXES.slice(0, read('lattice') === 'cubic' ? 3 : 2);
  return {
    lattice: chosen(read, 'lattice'),
    ...['job', 'list'].includes(kind) ? numbers(read, '', ['size']) : { sizes: read(`${first}sizes`) ? listIn(read(`${first}sizes`)) : undefined },
    aspect: read('aspect') ? listIn(read('aspect')) : undefined,
    boundary: read('boundary') === 'axes' ? axes.map((axis) => read(`boundary.${axis}`)) : chosen(read, 'boundary'),
    disorder: disorderFrom(read, first),
  };
}

/** @param {Read} read @param {boolean} isDisordered */
const chainFrom = (read, isDisordered) => ({
  ...read('algorithm') === 'several' ? { algorithms: read('algorithms').split(/[\s,;]+/).filter(Boolean) } : { algorithm: chosen(read, 'algorithm') },
  start: chosen(read, 'start'),
  ...numbers(read, '', [...isDisordered ? [] : ['replicas'], 'seed', 'stream']),
  measure: chosen(read, 'measure')?.split(' '),
  snapshots: read('snapshots.count') ? numbers(read, 'snapshots.', ['every', 'count']) : undefined,
  ...numbers(read, isDisordered ? 'disorder.' : '', ['keep_series']),
  ...numbers(read, '', ['priority', 'threads']),
  backend: chosen(read, 'backend'),
});

/** A target that is given no sizes adds them without being told. @param {Read} read */
const sizeLimitsFrom = (read) => ({
  ...read('first.sizes') && read('target.adds_sizes') && { adds_sizes: true },
  ...numbers(read, 'target.', ['max_size']),
});

/** @param {Read} read @param {string} kind */
const targetFrom = (read, kind) => ({
  of: read('target.of') || undefined,
  ...numbers(read, 'target.', ['error', 'max_cpu_seconds']),
  ...['study', 'scan'].includes(kind) && read('lattice') !== 'graph' && sizeLimitsFrom(read),
  plan: kind !== 'job' && read('target.plan') ? objectsIn(read('target.plan')) : undefined,
  spent: read('target.spent') || undefined,
});

/** The prefixes of a study's models. @param {FormValues} values */
const modelPrefixes = (values) => ['', ...Object.keys(values).filter((name) => /^model\d+\.model$/.test(name) && values[name]).map((name) => name.slice(0, -'model'.length))];

/**
 * Builds the spec. `used` names the inputs that it read, and the others do not apply.
 * @param {FormValues} values an input that is absent holds what it does in a new form
 */
export function specFrom(values) {
  /** @type {Set<string>} */
  const used = new Set();
  /** @type {Read} */
  const read = (name) => used.add(name) && (values[name] ?? startOf(inputNamed(name))).trim();
  const kind = read('kind');
  const name = read('name') || undefined;
  const models = (kind === 'study' ? modelPrefixes(values) : ['']).map((prefix) => modelFrom(read, prefix));
  if (kind === 'scan') models.push(scanEnd(read, models[0]));
  const first = read('until') === 'target' ? 'first.' : '';
  const system = systemFrom(read, kind, first);
  const spec = {
    name,
    ...kind === 'study' ? { models } : kind === 'scan' ? { scan: { from: models[0], to: models[1], ...numbers(read, first, ['steps']) } } : { model: models[0] },
    ...system,
    ...numbers(read, first, ['sweeps', 'thermalization']),
    target: first ? targetFrom(read, kind) : undefined,
    ...chainFrom(read, 'disorder' in system && Boolean(system.disorder)),
    jobs: kind === 'list' ? objectsIn(read('jobs')) : undefined,
  };
  return { kind: /** @type {Kind} */ (kind === 'job' ? 'jobs' : 'studies'), spec, models, used };
}

/**
 * The input that a problem's field, such as "models[1].K" or "graph.bonds[7].j", came from.
 * @param {string} field @param {FormValues} values @returns {string | undefined}
 */
export function culpritOf(field, values) {
  const { used } = specFrom(values);
  const name = field.replace(/^models\[(\d+)\]\./, (_, index) => modelPrefixes(values)[index] ?? '')
    .replace(/^(model|scan\.from|scan)\./, '').replace(/\[\d+\].*/, '');
  return [name, `first.${name}`, `disorder.${name}`, `${name}.model`, ...[...used].filter((each) => each.startsWith(`${name}.`))].find((each) => used.has(each));
}
