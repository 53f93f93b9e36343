/** A job's or a study's name, progress and buttons. */
import { attempt, json, refresher, request } from './api.js';
import { samplesControl } from './disorder.js';
import { ask, button, fill, h, notify } from './dom.js';
import { count, duration, specSummary } from './format.js';
import { walkSummary } from './phases.js';
import { targetPanel, targetSummary } from './target.js';

const NOUNS = { jobs: 'job', studies: 'study' };

/** @type {Record<string, string[]>} */
const ACTIONS = {
  queued: ['Pause', 'Extend', 'Cancel', 'Delete'],
  running: ['Pause', 'Extend', 'Cancel', 'Delete'],
  paused: ['Resume', 'Extend', 'Cancel', 'Delete'],
  done: ['Extend', 'Delete'],
  failed: ['Resume', 'Delete'],
  cancelled: ['Delete'],
};

/** @param {Kind} kind @param {number} id @param {string} action */
async function act(kind, id, action) {
  const path = `/v1/${kind}/${id}`;
  const subject = `${NOUNS[kind]} ${id}`;
  if (action === 'Extend') {
    const { sweeps } = (await json(path)).spec;
    const input = h('input', { type: 'number', min: '1', required: true, value: String(2 * sweeps || '') });
    const answer = await ask(`New total of sweeps for ${subject}`, 'Extend', input);
    if (answer) await request(path, 'PATCH', { sweeps: Number(answer) });
  } else if (action === 'Delete') {
    if (await ask(`Delete ${subject} and all its measurements?`, 'Delete') !== null) await request(path, 'DELETE');
  } else if (action !== 'Cancel' || await ask(`Stop ${subject} for good? Its results so far are kept.`, 'Stop it') !== null) {
    await request(`${path}/${action.toLowerCase()}`, 'POST');
  }
}

/** @param {Resource} resource */
export const isAdvancing = ({ state }) => state === 'queued' || state === 'running';

/** @param {Resource} resource */
function progressText({ state, progress }) {
  if (state === 'done') return `${count(progress.sweeps)} sweeps in ${duration(progress.cpu_seconds)} of CPU${progress.target?.met === false ? ' · target not met' : ''}`;
  const eta = progress.eta_seconds == null ? '' : ` · ${duration(progress.eta_seconds)} left`;
  return `${Math.floor(100 * progress.fraction)}%${eta}${progress.target ? ` · ${targetSummary(progress.target)}` : ''}`;
}

/** Its parts are updated in place, so that the keyboard's focus stays where it is. */
export class Controls {
  /** @param {Kind} kind @param {number} id */
  constructor(kind, id) {
    this.kind = kind;
    this.name = h('span');
    this.summary = h('small');
    this.bar = h('progress', { ariaLabel: `Progress of ${NOUNS[kind]} ${id}` });
    this.status = h('small');
    this.progress = h('div', {}, this.bar, this.status);
    /** @type {HTMLButtonElement[]} */
    this.buttons = [0, 1, 2, 3].map((i) => button('', () => attempt(() => act(kind, id, this.buttons[i].textContent ?? ''))));
    this.tools = h('div', { className: 'bar', hidden: true }, ...this.buttons);
  }

  /** @param {Resource} resource */
  update(resource) {
    const { id, state, spec, jobs, progress: { multicanonical: walk } } = resource;
    const name = resource.name || spec?.name;
    this.name.textContent = name ? `${id} · ${name}` : `${NOUNS[this.kind]} ${id}`;
    this.summary.textContent = jobs ? `${count(jobs.length)} jobs` : spec ? specSummary(spec) : '';
    this.bar.value = resource.progress.fraction;
    this.progress.dataset.state = state;
    this.status.title = resource.error ?? resource.waiting ?? '';
    fill(this.status, h('span', 'state', state), ` · ${progressText(resource)}`, walk && ` · ${walkSummary(walk)}`,
      this.status.title && ` · ${this.status.title}`);
    this.tools.hidden = false;
    this.buttons.forEach((each, i) => Object.assign(each, { textContent: ACTIONS[state][i], hidden: !ACTIONS[state][i] }));
  }
}

/**
 * The page of one job or study: a live heading, and a body that is loaded again as it advances.
 * @param {Kind} kind @param {number} id @param {Content[]} body
 * @param {(resource: Resource) => Promise<unknown>} load
 * @returns {View & {reload(): void}} `reload` loads the body at once, after the user has made a choice
 */
export function resourceView(kind, id, body, load) {
  const controls = new Controls(kind, id);
  const samples = samplesControl(`/v1/${kind}/${id}`);
  const target = targetPanel(`/v1/${kind}/${id}`);
  const element = h('div', {}, h('section', 'card',
    h('div', 'bar', h('h1', {}, controls.name), controls.tools), controls.summary, controls.progress, samples.element), target.element, ...body);
  const refresh = refresher(element, async () => {
    const resource = await json(`/v1/${kind}/${id}`);
    controls.update(resource);
    samples.show(resource);
    await target.show(resource);
    await load(resource);
  }, 1500);
  return {
    element,
    reload: () => refresh({ now: true }),
    hear(name, data) {
      if (name === 'connected') refresh();
      if (name === NOUNS[kind] && data.id === id) {
        controls.update(data);
        refresh({ now: !isAdvancing(data) });
      }
      if (name === 'deleted' && data.kind === NOUNS[kind] && data.id === id) {
        notify();
        location.hash = '#/';
      }
    },
  };
}
