/** A job's or a study's name, progress and buttons. */
import { attempt, json, request } from './api.js';
import { ask, button, fill, h } from './dom.js';
import { count, duration } from './format.js';
import { walkSummary } from './phases.js';
import { jobName, methodName, studyName } from './spec-names.js';
import { targetSummary } from './target.js';

export const NOUNS = { jobs: 'job', studies: 'study' };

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
  const left = progress.eta_seconds ?? progress.target?.round_eta_seconds;
  const eta = left == null ? '' : ` · ${duration(left)} left${progress.eta_seconds == null ? ' in this round' : ''}`;
  return `${Math.floor(100 * progress.fraction)}%${eta}${progress.target ? ` · ${targetSummary(progress.target)}` : ''}`;
}

/** Its parts are updated in place, so that the keyboard's focus stays where it is. */
export class Controls {
  /** @param {Kind} kind @param {number} id @param {string} again the text of the link to a form that is filled from it */
  constructor(kind, id, again = 'Run again') {
    this.kind = kind;
    /** @type {Promise<void> | undefined} */
    this.described = undefined;
    this.name = h('span');
    this.summary = h('small');
    this.bar = h('progress', { ariaLabel: `Progress of ${NOUNS[kind]} ${id}` });
    this.status = h('small');
    this.progress = h('div', {}, this.bar, this.status);
    /** @type {HTMLButtonElement[]} */
    this.buttons = [0, 1, 2, 3].map((i) => button('', () => attempt(() => act(kind, id, this.buttons[i].textContent ?? ''))));
    this.tools = h('div', { className: 'bar', hidden: true },
      h('a', { className: 'button', href: `#/submit?from=${kind}/${id}` }, again), ...this.buttons);
  }

  /** @param {Resource} resource @param {string} [studyTitle] the name of the study that a job is listed under */
  update(resource, studyTitle) {
    const { id, state, spec, progress: { multicanonical: walk } } = resource;
    const name = resource.name || spec?.name;
    if (spec && studyTitle !== undefined) {
      this.name.textContent = jobName(spec);
      this.summary.textContent = [`job ${id}`, name !== studyTitle && name, methodName(spec)].filter(Boolean).join(' · ');
    } else {
      this.name.textContent = name ? `${id} · ${name}` : `${NOUNS[this.kind]} ${id}`;
      // Lists and events leave out a study's spec, which may be large. Without a name, only that tells what the study is.
      if (!spec && !name) this.described ??= json(`/v1/studies/${id}`).then((whole) => { this.summary.textContent = studyName(whole.spec); }, () => {});
      if (spec) this.summary.textContent = this.kind === 'jobs' ? `${jobName(spec)} · ${methodName(spec)}` : studyName(spec);
    }
    this.bar.value = resource.progress.fraction;
    const label = resource.blocked ? 'blocked' : state;
    this.progress.dataset.state = label;
    this.status.title = resource.error ?? resource.waiting ?? '';
    fill(this.status, h('span', 'state', label), ` · ${progressText(resource)}`, walk && ` · ${walkSummary(walk)}`,
      this.status.title && ` · ${this.status.title}`);
    this.tools.hidden = false;
    this.buttons.forEach((each, i) => Object.assign(each, { textContent: ACTIONS[state][i], hidden: !ACTIONS[state][i] }));
  }
}
