/** The form for a job, a study or a scan. The daemon does all the checking. */
import { attempt, curlFor, json, Problem, submit } from './api.js';
import { card, choices, h, offer, remember } from './dom.js';
import { POINTS } from './format.js';
import { phaseFigure } from './phase.js';
import { Plot } from './plot.js';

/**
 * The inputs of each way to give a model other than by a named point: the name, the label, the starting value,
 * and what an empty input stands for. Every model also has a temperature and external fields.
 * @type {Record<string, string[][]>}
 */
const FORMS = {
  one_field: [['ising', 'Coupling J', '1']],
  states: [['potts', 'States q', '3'], ['beta', 'β', '', 'or give T']],
  y: [['y', 'y', '0.5']],
  couplings: [['J', 'J', '0'], ['Jp', 'J′', '', 'as J'], ['K', 'K', '0.43', '0']],
};
/** The same for the second couplings of random bonds. @type {Record<string, string[][]>} */
const SECOND_FORMS = {
  one_field: [['ising', 'Second J', '0.5']],
  states: [['beta', 'Second β', '0.5']],
  couplings: [['J', 'Second J', '0'], ['Jp', 'Second J′', '', 'as J'], ['K', 'Second K', '', '0']],
};
const TEMPERATURE = ['temperature', 'Temperature T', '', 'number or critical'];
const EXTERNAL = [['h', 'Field h', '', '0'], ['hp', 'Field h′', '', '0']];
const MODELS = [
  ...Object.entries(POINTS).map(([point, name]) => [point, `${name} point`]),
  ['one_field', 'Ising model'], ['states', 'q-state Potts'], ['y', 'self-dual curve'], ['couplings', 'couplings J, J′, K'],
];
const ONE_FIELD = ['one_field', 'states'];

/** @type {Record<string, string>} */
const SCAN_ENDS = { y: '1', K: '0.45' };
const BOUNDARIES = [['periodic'], ['open'], ['antiperiodic']];
const AXES = ['x', 'y', 'z'];

/** Anything that is not a number goes as it was typed, for the daemon to refuse. @param {string} text */
const numberIn = (text) => (text.trim() === '' ? undefined : Number.isFinite(Number(text)) ? Number(text) : text);

/** @param {string} text */
const listIn = (text) => text.split(/[\s,;:x×]+/).filter(Boolean).map(numberIn);

/** A labelled input with a place for its error. @param {string} label @param {string} name @param {string | string[][]} start */
function field(label, name, start, placeholder = '') {
  const input = typeof start === 'string' ? h('input', { name, value: start, placeholder }) : offer(h('select', { name }), start);
  const problem = h('small', { className: 'problem', role: 'alert' });
  return { input, problem, element: h('label', {}, label, input, problem) };
}

function fieldsOf() {
  const parameters = [...Object.values(FORMS).flat(), TEMPERATURE, ...EXTERNAL];
  const fields = [
    field('Run', 'kind', [['study', 'a study of sizes'], ['job', 'one job'], ['scan', 'a scan']]),
    field('Name', 'name', ''),
    field('Model', 'model', MODELS),
    ...parameters.map(([name, label, value, empty]) => field(label, name, value, empty)),
    ...parameters.filter(([name]) => name !== 'potts').map(([name, label]) => field(`${label.split(' ').pop()} at the end`, `to.${name}`, SCAN_ENDS[name] ?? '', 'unchanged')),
    field('Bonds', 'disorder', [['none', 'all alike'], ['random', 'random']]),
    ...Object.values(SECOND_FORMS).flat().map(([name, label, value, empty]) => field(label, `disorder.model.${name}`, value, empty)),
    field('Probability of the second', 'disorder.probability', '0.5'),
    field('Samples', 'disorder.samples', '100'),
    field('Steps', 'steps', '7'),
    field('Size L', 'size', '64'),
    field('Sizes', 'sizes', '16, 32, 64'),
    field('Run for', 'until', [['sweeps', 'a number of sweeps'], ['target', 'a precision']]),
    field('Precision of', 'target.of', '', 'z_int, critical_point'),
    field('Error to reach', 'target.error', '0.05'),
    field('CPU seconds at most', 'target.max_cpu_seconds', '600'),
    field('Sweeps', 'sweeps', '100000'),
    field('Thermalization', 'thermalization', ''),
    field('Replicas', 'replicas', ''),
    field('Seed', 'seed', ''),
    field('Priority', 'priority', ''),
    field('Lattice', 'lattice', [['square'], ['triangular'], ['honeycomb'], ['cubic']]),
    field('Aspect', 'aspect', '', 'such as 1, 2'),
    field('Boundary', 'boundary', [...BOUNDARIES, ['axes', 'for each axis']]),
    ...AXES.map((axis) => field(`Boundary along ${axis}`, `boundary.${axis}`, BOUNDARIES)),
    field('Algorithm', 'algorithm', [['embedding'], ['direct'], ['wolff'], ['reflection'], ['metropolis'], ['multicanonical']]),
    field('Start', 'start', [['random'], ['ordered'], ['mixed']]),
    field('Also measure', 'measure', [['', 'nothing'], ['clusters'], ['correlation'], ['clusters correlation', 'both']]),
    field('Snapshots', 'snapshots.count', '', 'none'),
    field('Sweeps between them', 'snapshots.every', '100'),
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
  const names = [...FORMS[form] ?? [], TEMPERATURE, ...EXTERNAL.slice(0, ONE_FIELD.includes(form) ? 1 : 2)].map(([name]) => name);
  const given = (/** @type {string[]} */ inputs, prefix = '') =>
    Object.fromEntries(inputs.map((name) => [name, numberIn(read(prefix + name).trim())]).filter(([, value]) => value !== undefined));
  /** @type {Model} */
  const model = { ...(FORMS[form] ? {} : { point: form }), ...given(names) };
  const models = kind === 'scan' ? [model, { ...model, ...given(names.filter((name) => name !== 'potts'), 'to.') }] : [model];
  const axes = AXES.slice(0, read('lattice') === 'cubic' ? 3 : 2);
  const unless = (/** @type {string} */ name, /** @type {string} */ usual) => (read(name).trim() === usual ? undefined : read(name).trim());
  const target = read('until') === 'target' ? { of: unless('target.of', ''), ...given(['error', 'max_cpu_seconds'], 'target.') } : undefined;
  const second = () => given((SECOND_FORMS[form] ?? SECOND_FORMS.couplings).map(([name]) => name), 'disorder.model.');
  const disorder = read('disorder') === 'none' ? undefined
    : { model: { potts: model.potts, ...second() }, ...given(target ? ['probability'] : ['probability', 'samples'], 'disorder.') };
  const spec = {
    name: unless('name', ''),
    ...(kind === 'job' ? { model: models[0], size: numberIn(read('size')) } : {
      ...(kind === 'scan' ? { scan: { from: models[0], to: models[1], steps: target ? undefined : numberIn(read('steps')) } } : { models }),
      sizes: listIn(read('sizes')),
    }),
    disorder,
    target,
    ...Object.fromEntries([...target ? [] : ['sweeps', 'thermalization'], ...disorder ? [] : ['replicas'], 'priority'].map((name) => [name, numberIn(read(name))])),
    seed: unless('seed', ''),
    lattice: unless('lattice', 'square'),
    aspect: unless('aspect', '') && listIn(read('aspect')),
    boundary: read('boundary') === 'axes' ? axes.map((axis) => read(`boundary.${axis}`)) : unless('boundary', 'periodic'),
    algorithm: unless('algorithm', 'embedding'),
    start: read('algorithm') === 'multicanonical' ? undefined : unless('start', 'random'),
    measure: unless('measure', '')?.split(' '),
    snapshots: unless('snapshots.count', '') && given(['every', 'count'], 'snapshots.'),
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
  const plot = new Plot('phase-diagram');
  const plane = card('Square lattice at J′ = J', [plot.saveButton], plot.element);
  /** @type {PhaseDiagram | undefined} */
  let diagram;
  fields.kind.input.value = choices().get('kind') ?? 'study';

  // A named point can be scanned only in temperature or field, so a new scan starts from couplings that work as they stand.
  const startScan = () => {
    if (fields.kind.input.value === 'scan' && !FORMS[fields.model.input.value]) fields.model.input.value = 'couplings';
  };
  fields.kind.input.oninput = startScan;
  startScan();

  function read() {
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

  function redraw() {
    const { models } = read();
    plane.hidden = ONE_FIELD.includes(fields.model.input.value) || fields.lattice.input.value !== 'square';
    plot.show(diagram && !plane.hidden ? phaseFigure(diagram, models) : undefined);
  }

  async function connect() {
    diagram ??= await json('/v1/phase-diagram');
    redraw();
  }
  const form = h('form', { onsubmit: send, oninput: redraw, onchange: () => remember({ kind: fields.kind.input.value }) },
    h('div', 'fields', ...Object.values(fields).map((each) => each.element)), general, h('button', 'primary', 'Submit'));
  read();
  return {
    element: h('div', {}, h('div', 'columns', card('Submit', [], form), h('div', 'stack',
      plane, card('The same with curl', [], curl)))),
    hear: (name) => name === 'connected' && attempt(connect),
  };
}
