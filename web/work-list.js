/** Lists of studies and jobs, a page at a time. A study's jobs fold under it, and are read only while they show. */
import { json, refresher } from './api.js';
import { Controls } from './controls.js';
import { arrange, button, choices, h, offer, remember } from './dom.js';
import { count, counted } from './format.js';

const STATES = ['queued', 'running', 'paused', 'done', 'failed', 'cancelled'];
const JOBS_IN_A_FOLD = 25;
const REST_MS = 700;

/** @typedef {{element: HTMLElement, update(resource: Resource): void}} ListRow */

/**
 * @param {object} list
 * @param {Kind} list.kind
 * @param {string} list.key under which the URL keeps the filter and the page
 * @param {() => Record<string, string>} list.query
 * @param {(id: number) => ListRow} list.rowOf
 * @param {(items: Resource[]) => void} [list.onload]
 */
export function pagedList({ kind, key, query, rowOf, onload }) {
  const [rows, nothing] = [h('div'), h('p', { className: 'faint', hidden: true })];
  /** @type {Map<number, ListRow>} */
  let shown = new Map();
  /** Where the pages before this one began. After a reload only the first is known. @type {string[]} */
  const trail = [];
  const after = () => choices().get(`${key}_after`) ?? '';
  const filter = offer(h('select', { ariaLabel: `State of ${kind}` }), [['', 'any state'], ...STATES.map((state) => [state])], choices().get(key));
  const previous = button('Previous', () => turn(trail.pop() ?? ''));
  const next = button('Next', () => {
    trail.push(after());
    turn(String([...shown.keys()].pop()));
  });
  previous.hidden = next.hidden = true;
  const element = h('div', {}, rows, nothing);

  async function load() {
    const asked = { ...query(), state: filter.value, after: after() };
    /** @type {{items: Resource[], next: string | null}} */
    const page = await json(`/v1/${kind}?${new URLSearchParams(Object.entries(asked).filter(([, value]) => value))}`);
    shown = new Map(page.items.map(({ id }) => [id, shown.get(id) ?? rowOf(id)]));
    arrange(rows, [...shown.values()].map((row) => row.element));
    for (const item of page.items) shown.get(item.id)?.update(item);
    nothing.hidden = shown.size > 0;
    nothing.textContent = `No ${filter.value} ${kind}${query().name ? ' have such a name' : ''}.`;
    previous.hidden = !asked.after && !page.next;
    previous.disabled = !asked.after;
    Object.assign(next, { hidden: previous.hidden, disabled: !page.next });
    onload?.(page.items);
  }
  const refresh = refresher(element, load, REST_MS);

  /** @param {string} id the last one of the page before */
  function turn(id) {
    next.disabled = true;
    remember({ [key]: filter.value, [`${key}_after`]: id });
    refresh({ now: true });
  }

  function restart() {
    trail.length = 0;
    turn('');
  }
  filter.onchange = restart;
  return { element, tools: [previous, next, filter], refresh, restart };
}

/** @param {Controls} controls @param {number} id @param {...Content} more */
const rowElement = (controls, id, ...more) =>
  h('div', 'row', h('div', {}, h('a', { href: `#/${controls.kind}/${id}` }, controls.name), controls.summary), controls.progress, ...more);

/** "35 jobs: 30 done, 5 queued". @param {Resource} study */
function foldTitle({ jobs = [], job_states: states = {} }) {
  const shares = Object.entries(states).filter(([, number]) => number > 0).map(([state, number]) => `${count(number)} ${state}`);
  return `${counted(jobs.length, 'job')}${shares.length > 1 ? `: ${shares.join(', ')}` : ''}`;
}

/** The jobs of a study. Each update of the study reads them again, if they show. @param {number} study @returns {ListRow} */
export function jobsFold(study) {
  const summary = h('summary');
  let title = '';
  const list = pagedList({
    kind: 'jobs',
    key: `study${study}`,
    query: () => ({ study: String(study), order: 'oldest', limit: String(JOBS_IN_A_FOLD) }),
    rowOf(id) {
      const controls = new Controls('jobs', id);
      return { element: rowElement(controls, id), update: (job) => controls.update(job, title) };
    },
  });
  const opened = () => choices().get('open')?.split('-') ?? [];
  const tools = h('div', 'bar', ...list.tools);
  const element = h('details', { className: 'fold', hidden: true, open: opened().includes(String(study)) }, summary, tools, list.element);
  element.ontoggle = () => {
    remember({ open: [...opened().filter((id) => id !== String(study)), ...element.open ? [study] : []].join('-') });
    if (element.open && !element.hidden) list.refresh({ now: true });
  };
  return {
    element,
    update(resource) {
      title = resource.name ?? '';
      summary.textContent = foldTitle(resource);
      element.hidden = false;
      tools.hidden = Number(resource.jobs?.length) <= JOBS_IN_A_FOLD;
      if (element.open) list.refresh();
    },
  };
}

/** @param {number} id @returns {ListRow} */
export function jobRow(id) {
  const controls = new Controls('jobs', id);
  return { element: rowElement(controls, id, controls.tools), update: (job) => controls.update(job) };
}

/** @param {number} id @returns {ListRow} */
export function studyRow(id) {
  const [controls, jobs] = [new Controls('studies', id), jobsFold(id)];
  return {
    element: rowElement(controls, id, controls.tools, jobs.element),
    update(study) {
      controls.update(study);
      jobs.update(study);
    },
  };
}
