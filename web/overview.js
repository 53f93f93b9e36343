/** The daemon's state, and its studies and jobs. */
import { attempt, curlFor, json, refresher, submit } from './api.js';
import { Controls } from './controls.js';
import { button, card, choices, fill, h, offer, remember } from './dom.js';
import { count, scaled } from './format.js';

const DEMO = { name: 'demo', models: [{ point: 'zf' }, { point: 'x2' }], sizes: [16, 24, 32, 48, 64], sweeps: 200000 };
const STATES = ['queued', 'running', 'paused', 'done', 'failed', 'cancelled'];

/** @param {string} label @param {string} value @param {string} detail */
const tile = (label, value, detail) => h('div', 'card', h('small', {}, label), h('strong', {}, value), h('small', {}, detail));

/** @param {Status} status */
function tilesOf({ workers, disk, jobs, slurm, kernel }) {
  return [
    tile('Workers', `${workers.busy} / ${workers.total}`, `${kernel} kernel`),
    tile('Throughput', scaled(workers.site_sweeps_per_second), 'site-sweeps a second'),
    tile('Jobs', count(jobs.running + jobs.queued), `in the queue; ${count(jobs.done)} done`),
    tile('Database', `${scaled(disk.database_bytes)}B`, `${scaled(disk.free_bytes)}B free`),
    slurm && tile('Slurm', `${slurm.running} / ${slurm.in_flight}`, 'replicas running'),
  ];
}

/** One page of a list, whose filter and place are kept in the URL. @param {Kind} kind @param {number} limit */
function listOf(kind, limit) {
  const rows = h('div');
  /** @type {Map<number, Controls>} */
  let shown = new Map();
  const filter = offer(h('select', { ariaLabel: `State of ${kind}` }), [['', 'any state'], ...STATES.map((state) => [state])], choices().get(kind));
  const newest = button('Newest', () => turn(''));
  const older = button('Older', () => turn(String([...shown.keys()].pop())));
  const element = card(kind === 'jobs' ? 'Jobs' : 'Studies', [newest, older, filter], rows);

  async function load() {
    const after = choices().get(`${kind}_after`);
    /** @type {{items: Resource[], next: string | null}} */
    const { items, next } = await json(`/v1/${kind}?limit=${limit}${filter.value && `&state=${filter.value}`}${after ? `&after=${after}` : ''}`);
    if (items.map(({ id }) => id).join() !== [...shown.keys()].join() || !items.length) {
      const focused = document.activeElement;
      shown = new Map(items.map(({ id }) => [id, shown.get(id) ?? new Controls(kind, id)]));
      fill(rows, !items.length && h('p', 'faint', `No ${filter.value} ${kind}.`), ...[...shown].map(([id, row]) =>
        h('div', 'row', h('div', {}, h('a', { href: `#/${kind}/${id}` }, row.name), row.summary), row.progress, row.tools)));
      if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
    }
    for (const item of items) shown.get(item.id)?.update(item);
    newest.hidden = !after;
    older.hidden = !next;
  }

  const refresh = refresher(element, load, 400);
  /** @param {string} after */
  function turn(after) {
    remember({ [kind]: filter.value, [`${kind}_after`]: after });
    refresh();
  }
  filter.onchange = () => turn('');
  newest.hidden = older.hidden = true;
  return { element, refresh };
}

/** @returns {View} */
export function overview() {
  const tiles = h('div', 'tiles');
  const fault = h('p', { className: 'alert', role: 'alert', hidden: true });
  const lists = [listOf('studies', 8), listOf('jobs', 20)];
  const welcome = card('Nothing has run yet', [],
    h('p', {}, 'The demo measures the critical exponents at two points of the self-dual curve, in well under a minute.'),
    h('button', { className: 'primary', onclick: () => attempt(() => submit('studies', DEMO)) }, 'Run the demo study'),
    h('p', 'faint', 'The same from a terminal:'), h('pre', {}, curlFor('studies', DEMO)));
  welcome.hidden = true;
  const element = h('div', {}, fault, tiles, welcome, ...lists.map((list) => list.element));

  /** @param {Status} status */
  function showStatus(status) {
    fill(tiles, ...tilesOf(status));
    fault.textContent = status.fault ? `Work is on hold until the disk takes writes again: ${status.fault}` : status.slurm?.fault ?? '';
    fault.hidden = !fault.textContent;
    welcome.hidden = Object.values(status.jobs).some(Boolean);
    for (const list of lists) list.element.hidden = !welcome.hidden;
  }
  const refreshStatus = refresher(element, async () => showStatus(await json('/v1/status')), 1000);
  return {
    element,
    hear(name, data) {
      if (name === 'status') showStatus(data);
      else for (const refresh of [refreshStatus, ...lists.map((list) => list.refresh)]) refresh();
    },
  };
}
