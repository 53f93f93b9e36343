/** The form for a job, a study or a scan. The daemon does all the checking. */
import { curlFor, Problem, submit } from './api.js';
import { card, choices, h, offer, remember } from './dom.js';
import { phaseDiagram } from './phase.js';
import { Plot } from './plot.js';

const NAMED = [['zf', 'ZF point'], ['potts', '4-state Potts point'], ['x2', 'X2 point'], ['ising', 'Ising point']];

/** The inputs of each way to give a model, with their labels and starting values. @type {Record<string, string[][]>} */
const FORMS = {
  y: [['y', 'y', '0.5']],
  couplings: [['J', 'J', '0'], ['Jp', 'J′ (default: J)', ''], ['K', 'K', '0.43']],
  states: [['potts', 'States q', '3'], ['beta', 'β (default: critical)', '']],
};

/** @type {Record<string, string>} */
const SCAN_ENDS = { y: '1', J: '0', K: '0.45', potts: '3' };

/** Anything that is not a number goes as it was typed, for the daemon to refuse. @param {string} text */
const numberIn = (text) => (text.trim() === '' ? undefined : Number.isFinite(Number(text)) ? Number(text) : text);

/** A labelled input with a place for its error. @param {string} label @param {string} name @param {string | string[][]} start */
function field(label, name, start) {
  const input = typeof start === 'string' ? h('input', { name, value: start }) : offer(h('select', { name }), start);
  const problem = h('small', { className: 'problem', role: 'alert' });
  return { input, problem, element: h('label', {}, label, input, problem) };
}

function fieldsOf() {
  const fields = [
    field('Run', 'kind', [['study', 'a study of sizes'], ['job', 'one job'], ['scan', 'a scan of couplings']]),
    field('Name', 'name', ''),
    field('Model', 'model', [...NAMED, ['y', 'self-dual curve'], ['couplings', 'couplings'], ['states', 'q-state Potts']]),
    ...Object.values(FORMS).flat().map(([name, label, value]) => field(label, name, value)),
    ...Object.values(FORMS).flat().map(([name, label]) => field(`To ${label}`, `to.${name}`, SCAN_ENDS[name] ?? '')),
    field('Steps', 'steps', '7'),
    field('Size L', 'size', '64'),
    field('Sizes', 'sizes', '16, 32, 64'),
    field('Sweeps', 'sweeps', '100000'),
    field('Thermalization', 'thermalization', ''),
    field('Replicas', 'replicas', ''),
    field('Seed', 'seed', ''),
    field('Priority', 'priority', ''),
    field('Lattice', 'lattice', [['square'], ['triangular'], ['honeycomb'], ['cubic']]),
    field('Algorithm', 'algorithm', [['embedding'], ['direct'], ['wolff'], ['reflection'], ['metropolis']]),
    field('Run on', 'backend', [['local', 'this server'], ['slurm', 'Slurm']]),
  ];
  return Object.fromEntries(fields.map((each) => [each.input.name, each]));
}

/**
 * Builds the spec. The inputs that it does not read are those that do not apply.
 * @param {(name: string) => string} read
 */
function specFrom(read) {
  const [kind, form] = [read('kind'), read('model')];
  const model = (prefix = '') => /** @type {Model} */ (FORMS[form]
    ? Object.fromEntries(FORMS[form].map(([name]) => [name, numberIn(read(prefix + name))]).filter(([, value]) => value !== undefined))
    : { point: form });
  const models = kind === 'scan' ? [model(), model('to.')] : [model()];
  const unless = (/** @type {string} */ name, /** @type {string} */ usual) => (read(name).trim() === usual ? undefined : read(name).trim());
  const spec = {
    name: unless('name', ''),
    ...(kind === 'job' ? { model: models[0], size: numberIn(read('size')) } : {
      ...(kind === 'scan' ? { scan: { from: models[0], to: models[1], steps: numberIn(read('steps')) } } : { models }),
      sizes: read('sizes').split(/[\s,;]+/).filter(Boolean).map(numberIn),
    }),
    ...Object.fromEntries(['sweeps', 'thermalization', 'replicas', 'priority'].map((name) => [name, numberIn(read(name))])),
    seed: unless('seed', ''),
    lattice: unless('lattice', 'square'),
    algorithm: unless('algorithm', 'embedding'),
    backend: unless('backend', 'local'),
  };
  return { kind: /** @type {Kind} */ (kind === 'job' ? 'jobs' : 'studies'), spec, models };
}

/** The input that a problem's field, such as "models[0].K" or "scan.to.y", came from. @param {string} path */
const inputNamed = (path) => path.replace(/\[\d+\]/g, '').replace(/^(models?|scan\.from|scan)\./, '');

/** @returns {View} */
export function submitView() {
  const fields = fieldsOf();
  const curl = h('pre');
  const general = h('p', { className: 'problem', role: 'alert' });
  const diagram = new Plot('phase-diagram');
  fields.kind.input.value = choices().get('kind') ?? 'study';

  function read() {
    if (fields.kind.input.value === 'scan' && !FORMS[fields.model.input.value]) fields.model.input.value = 'couplings';
    const used = new Set();
    const built = specFrom((name) => used.add(name) && fields[name].input.value);
    for (const [name, { element }] of Object.entries(fields)) element.hidden = !used.has(name);
    curl.textContent = curlFor(built.kind, built.spec);
    return built;
  }

  /** @param {Event} event */
  async function send(event) {
    event.preventDefault();
    const { kind, spec } = read();
    const error = await submit(kind, spec).catch((reason) => reason);
    const culprit = error instanceof Problem ? fields[inputNamed(error.field)] : undefined;
    for (const each of Object.values(fields)) {
      each.problem.textContent = each === culprit ? error.message.slice(error.field.length + 2) : '';
      each.input.ariaInvalid = String(each === culprit);
    }
    general.textContent = error && !culprit ? error.message : '';
    culprit?.input.focus();
  }

  const redraw = () => diagram.show(phaseDiagram(read().models));
  const form = h('form', { onsubmit: send, oninput: redraw, onchange: () => remember({ kind: fields.kind.input.value }) },
    h('div', 'fields', ...Object.values(fields).map((each) => each.element)), general, h('button', 'primary', 'Submit'));
  read();
  return {
    element: h('div', {}, h('div', 'columns', card('Submit', [], form), h('div', 'stack',
      card('Phase diagram at J′ = J', [diagram.saveButton], diagram.element), card('The same with curl', [], curl)))),
    hear: (name) => name === 'connected' && redraw(),
  };
}
