/** How the target of a job or a study stands, its decisions so far, and a form to change it. */
import { attempt, json, request } from './api.js';
import { card, fill, h } from './dom.js';
import { duration, plain, withError } from './format.js';
import { symbol } from './symbols.js';

const DECISIONS = ['target_set', 'planned', 'target_met', 'target_not_met'];

/** "error 0.031, target 0.02", for a line of progress. @param {TargetProgress} target */
export const targetSummary = ({ error, wanted_error: wanted }) => `${error == null ? '' : `error ${plain(error, 2)}, `}target ${plain(wanted)}`;

/** @param {Resource} resource @param {TargetProgress} target */
function standing({ state, progress }, target) {
  const spent = `${duration(progress.cpu_seconds)} of CPU time, out of ${duration(target.max_cpu_seconds)}`;
  const wanted = `an error of ${plain(target.wanted_error)}`;
  const whole = target.forecast_cpu_seconds;
  const shortfall = whole != null && whole > progress.cpu_seconds ? ` To go on, allow ${duration(whole)} or more.` : '';
  if (state === 'done') return `The target, ${wanted}, is ${target.met ? 'met' : 'not met'} after ${spent}.${shortfall}`;
  const forecast = whole == null ? 'There is no forecast yet.' : `It should take ${duration(whole)} in all.`;
  return `Round ${target.round} towards ${wanted}, after ${spent}. ${forecast}`;
}

/** @param {string} path */
export function targetPanel(path) {
  const [headline, sentence, decisions] = [h('p', 'headline'), h('p', { role: 'status' }), h('ol', 'note')];
  const inputs = { error: h('input', { inputMode: 'decimal' }), max_cpu_seconds: h('input', { inputMode: 'decimal' }), max_size: h('input', { inputMode: 'numeric' }) };
  const largest = h('label', {}, 'Largest size', inputs.max_size);

  /** An empty input changes nothing. Anything that is not a number goes as it was typed, for the daemon to refuse. */
  async function change() {
    const given = Object.entries(inputs).filter(([, { value }]) => value.trim());
    await request(path, 'PATCH', { target: Object.fromEntries(given.map(([name, { value }]) => [name, Number(value) || value])) });
    form.reset();
  }
  const form = h('form', { className: 'bar inline', onsubmit: (event) => { event.preventDefault(); attempt(change); } },
    h('label', {}, 'Error', inputs.error), h('label', {}, 'CPU seconds', inputs.max_cpu_seconds), largest, h('button', {}, 'Change target'));
  const element = card('Target', [], headline, sentence, h('div', 'stack', form, h('details', {}, h('summary', {}, 'Decisions'), decisions)));
  element.hidden = true;

  /** @param {Resource} resource */
  async function show(resource) {
    const { target } = resource.progress;
    element.hidden = !target;
    if (!target) return;
    fill(headline, target.of === 'critical_point' ? 'Critical point' : symbol(target.of), target.error == null ? ' has no error yet' : ` = ${withError(target)}`);
    sentence.textContent = standing(resource, target);
    inputs.error.placeholder = String(target.wanted_error);
    inputs.max_cpu_seconds.placeholder = String(target.max_cpu_seconds);
    const own = /** @type {StudySpec | undefined} */ (resource.spec)?.target;
    largest.hidden = !own?.adds_sizes;
    inputs.max_size.placeholder = String(own?.max_size ?? 'no limit');
    form.hidden = resource.state === 'cancelled';
    /** @type {{items: {type: string, message: string}[]}} */
    const { items } = await json(`${path}/events`);
    fill(decisions, ...items.filter(({ type }) => DECISIONS.includes(type)).map(({ message }) => h('li', {}, message.replaceAll('+-', '±'))));
  }
  return { element, show };
}
