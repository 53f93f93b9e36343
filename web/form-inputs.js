/** Every input of the form. Most are named by their place in a spec. */
import { POINTS } from './spec-names.js';
import { catalogue } from './symbols.js';

/** The parts of the form, in order. Those with a title are folded under it, and hold what most runs leave as it is. */
export const GROUPS = {
  run: '',
  model: '',
  system: '',
  length: '',
  fields: 'External fields and numbers of states',
  geometry: 'Shape, boundaries and random bonds',
  chain: 'Algorithm, start and seed',
  measurements: 'Further measurements',
  machine: 'Priority and machine',
};

/**
 * @typedef {object} Input
 * @property {string} label
 * @property {keyof GROUPS} group
 * @property {string[][]} [options] of a menu: a value, and perhaps a label. The first is chosen at the start
 * @property {string} [start] its text in a new form
 * @property {string} [usual] the daemon's default, which an empty input stands for
 * @property {string} [hint] shown while it is empty, unless it has a default
 * @property {() => string[]} [suggestions]
 * @property {boolean} [lines] it takes many lines, or a file
 * @property {boolean} [leads] it begins a row
 */

/** The parameters of each way to give a model other than by a named point. @type {Record<string, string[]>} */
export const FORMS = { one_field: ['ising'], states: ['potts', 'beta'], y: ['y'], couplings: ['J', 'Jp', 'K', 'q', 'r'] };

const MODELS = [
  ...Object.entries(POINTS).map(([point, name]) => [point, `${name} point`]),
  ['one_field', 'Ising model'], ['states', 'q-state Potts'], ['y', 'self-dual curve'], ['couplings', 'couplings J, J′, K'],
];
const ALGORITHMS = ['embedding', 'direct', 'wolff', 'reflection', 'metropolis', 'multicanonical'].map((name) => [name]);
const BOUNDARIES = [['periodic'], ['open'], ['antiperiodic']];
export const AXES = ['x', 'y', 'z'];

/** Those of one model. Each further model has them too, with a prefix. @type {Record<string, Input>} */
const MODEL_INPUTS = {
  model: { label: 'Model', group: 'model', options: MODELS, leads: true },
  ising: { label: 'Coupling J', group: 'model', start: '1' },
  potts: { label: 'States q', group: 'model', start: '3' },
  beta: { label: 'β', group: 'model', hint: 'or give T' },
  y: { label: 'y', group: 'model', start: '0.5' },
  J: { label: 'J', group: 'model', start: '0' },
  Jp: { label: 'J′', group: 'model', hint: 'as J' },
  K: { label: 'K', group: 'model', start: '0.43', hint: '0' },
  temperature: { label: 'Temperature T', group: 'model', hint: 'number, critical' },
  q: { label: 'States of σ, q', group: 'fields', hint: '2' },
  r: { label: 'States of τ, r', group: 'fields', hint: '2' },
  h: { label: 'Field h', group: 'fields', hint: '0' },
  hp: { label: 'Field h′', group: 'fields', hint: '0' },
  in_field: { label: 'Observables', group: 'fields', options: [['', 'as usual'], ['true', 'as in a field']] },
};

/** @type {Record<string, Input>} */
const INPUTS = {
  kind: { label: 'Run', group: 'run', options: [['study', 'a study of sizes'], ['job', 'one job'], ['scan', 'a scan'], ['list', 'a list of jobs']] },
  name: { label: 'Name', group: 'run' },
  jobs: { label: 'Jobs, one JSON object on each line. The inputs below are their defaults', group: 'run', lines: true, start: '{"size": 16}\n{"size": 32, "sweeps": 200000}' },
  ...MODEL_INPUTS,
  lattice: { label: 'Lattice', group: 'system', options: [['square'], ['triangular'], ['honeycomb'], ['cubic'], ['graph', 'my own graph']] },
  size: { label: 'Size L', group: 'system', start: '64' },
  sizes: { label: 'Sizes', group: 'system', start: '16, 32, 64' },
  'first.sizes': { label: 'Sizes', group: 'system', hint: 'automatic' },
  'graph.sites': { label: 'Sites', group: 'system', start: '3' },
  'graph.bonds': { label: 'Bonds, one on each line, with sites from 0: i j, or i j J, or i j J J′ K', group: 'system', lines: true, start: '0 1\n1 2\n2 0' },
  steps: { label: 'Steps of the scan', group: 'system', start: '7' },
  until: { label: 'Run for', group: 'length', options: [['sweeps', 'so many sweeps'], ['target', 'a precision']] },
  sweeps: { label: 'Sweeps', group: 'length', start: '100000' },
  thermalization: { label: 'Thermalization', group: 'length', hint: 'automatic' },
  'target.of': {
    label: 'Precision of', group: 'length', hint: 'such as z_int',
    suggestions: () => [...[...catalogue.values()].filter((each) => each.class !== 'observable').map(({ name }) => name), 'internal_energy', 'heat_capacity', 'chi_sigma'],
  },
  'target.error': { label: 'Error to reach', group: 'length', start: '0.05' },
  'target.max_cpu_seconds': { label: 'CPU seconds at most', group: 'length', start: '600', hint: '3600' },
  'target.max_size': { label: 'Largest size to add', group: 'length', hint: 'no limit' },
  'target.adds_sizes': { label: 'Larger sizes', group: 'length', options: [['', 'are not added'], ['true', 'are added as they help']] },
  aspect: { label: 'Aspect', group: 'geometry', hint: 'such as 1, 2' },
  boundary: { label: 'Boundary', group: 'geometry', options: [...BOUNDARIES, ['axes', 'for each axis']] },
  ...Object.fromEntries(AXES.map((axis) => [`boundary.${axis}`, { label: `Boundary along ${axis}`, group: 'geometry', options: BOUNDARIES }])),
  disorder: { label: 'Bonds', group: 'geometry', options: [['none', 'all alike'], ['random', 'random']], leads: true },
  'disorder.probability': { label: 'Probability of the second', group: 'geometry', start: '0.5' },
  'disorder.samples': { label: 'Samples', group: 'geometry', start: '100' },
  algorithm: { label: 'Algorithm', group: 'chain', options: [...ALGORITHMS, ['several', 'several, to compare']] },
  algorithms: { label: 'Algorithms', group: 'chain', start: 'embedding, wolff' },
  start: { label: 'Start', group: 'chain', options: [['random'], ['ordered'], ['mixed']] },
  replicas: { label: 'Replicas', group: 'chain', usual: '1' },
  seed: { label: 'Seed', group: 'chain', hint: 'drawn at random' },
  stream: { label: 'Random stream', group: 'chain', hint: 'the newest' },
  'first.sweeps': { label: 'First round’s sweeps', group: 'chain', hint: 'automatic', leads: true },
  'first.thermalization': { label: 'Its thermalization', group: 'chain', hint: 'automatic' },
  'first.steps': { label: 'Its steps of the scan', group: 'chain', hint: 'automatic' },
  'first.disorder.samples': { label: 'Its samples', group: 'chain', hint: 'automatic' },
  'target.plan': { label: 'Planned jobs to start from, one on each line', group: 'chain', lines: true, hint: 'none: the target plans them afresh' },
  'target.spent': { label: 'Mark of a spent budget, to repeat its runs and add none', group: 'chain', hint: 'none' },
  measure: { label: 'Also measure', group: 'measurements', options: [['', 'nothing'], ['clusters'], ['correlation'], ['clusters correlation', 'both']] },
  'snapshots.count': { label: 'Snapshots', group: 'measurements', hint: 'none' },
  'snapshots.every': { label: 'Sweeps between them', group: 'measurements', start: '100' },
  keep_series: { label: 'Measurements kept', group: 'measurements', usual: '20000000' },
  'disorder.keep_series': { label: 'Measurements kept of a sample', group: 'measurements', usual: '1024' },
  'disorder.series_every': { label: 'Samples per kept series', group: 'measurements', usual: '32' },
  'disorder.thinned_bytes': { label: 'Bytes for reweighting', group: 'measurements', usual: '4800' },
  priority: { label: 'Priority', group: 'machine', usual: '0' },
  threads: { label: 'Threads for each chain', group: 'machine', usual: '1' },
  backend: { label: 'Run on', group: 'machine', options: [['local', 'this server'], ['slurm', 'Slurm']] },
};

/** @type {Record<string, string>} */
const OTHER_STARTS = { 'to.y': '1', 'to.K': '0.45', 'disorder.model.ising': '0.5', 'disorder.model.beta': '0.5', 'disorder.model.J': '0' };

/**
 * Besides the table's names, there are a model's with a prefix: "to." for the end of a scan, "disorder.model." for the second
 * kind of bond, and "model2." and so on for the further models of a study.
 * @param {string} name @returns {Input}
 */
export function inputNamed(name) {
  if (name in INPUTS) return INPUTS[name];
  const [, prefix, number, own] = name.match(/^(to|disorder\.model|model(\d+))\.(\w+)$/) ?? [];
  const input = MODEL_INPUTS[own];
  const options = (/** @type {string} */ other) => (own === 'model' ? [['', other], ...MODELS] : input.options);
  const symbol = input.label.split(' ').at(-1);
  if (number) return { ...input, label: own === 'model' ? `Model ${number}` : `${symbol} of model ${number}`, options: options('remove this model') };
  const other = { ...input, start: OTHER_STARTS[name], options: options('same form') };
  return prefix === 'to' ? { ...other, label: `${symbol} at the end`, hint: 'unchanged' }
    : { ...other, label: `Second ${own === 'model' ? own : symbol}`, group: 'geometry', leads: false, hint: own === 'beta' ? '' : input.hint };
}

/** What an input holds in a new form. @param {Input} input */
export const startOf = ({ start, options }) => start ?? options?.[0][0] ?? '';

const ORDER = Object.keys(INPUTS);

/** Sorts as the table does. An input with a prefix stays behind the one that was read before it. @param {string[]} names in the order of reading */
export function inFormOrder(names) {
  let place = 0;
  const places = new Map(names.map((name) => [name, place = name in INPUTS ? ORDER.indexOf(name) : place]));
  return [...names].sort((a, b) => Number(places.get(a)) - Number(places.get(b)));
}
