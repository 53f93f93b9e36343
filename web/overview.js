/** The daemon's state, and its studies and jobs. */
import { attempt, curlFor, json, refresher, submit } from './api.js';
import { card, choices, fill, h, remember } from './dom.js';
import { count, scaled } from './format.js';
import { jobRow, pagedList, studyRow } from './work-list.js';

const DEMO = { name: 'demo', models: [{ point: 'zf' }, { point: 'x2' }], sizes: [16, 24, 32, 48, 64], sweeps: 200000 };

/** @param {string} label @param {string} value @param {string} detail */
const tile = (label, value, detail) => h('div', 'card', h('small', {}, label), h('strong', {}, value), h('small', {}, detail));

/** @param {Status} status */
function tilesOf({ workers, disk, jobs, slurm, kernel }) {
  return [
    tile('Workers', `${workers.busy} / ${workers.total}`, `${kernel} kernel`),
    tile('Throughput', scaled(workers.site_sweeps_per_second), 'site-sweeps a second'),
    tile('Jobs', count(jobs.running + jobs.queued), `in the queue; ${count(jobs.done)} done`),
    tile('Database', `${scaled(disk.database_bytes)}B`, `${scaled(disk.free_bytes)}B free`),
    slurm && tile('Slurm', `${slurm.running} / ${slurm.in_flight}`, `replicas running${slurm.blocked_jobs ? `; jobs blocked: ${count(slurm.blocked_jobs)}` : ''}`),
  ];
}

/** The studies, and the jobs that belong to none, under a search by name. */
function storedWork() {
  const search = h('input', { type: 'search', placeholder: 'Search by name', ariaLabel: 'Search by name', value: choices().get('name') ?? '' });
  const name = () => search.value.trim();
  // Jobs share their study's name unless they have their own, so a search looks among them only if it finds no study.
  let withinStudies = false;
  const jobs = pagedList({ kind: 'jobs', key: 'jobs', rowOf: jobRow, query: () => ({ limit: '20', name: name(), study: withinStudies ? '' : 'none' }) });
  const studies = pagedList({
    kind: 'studies',
    key: 'studies',
    rowOf: studyRow,
    query: () => ({ limit: '8', name: name() }),
    onload(items) {
      const before = withinStudies;
      withinStudies = Boolean(name()) && !items.length;
      jobsTitle.textContent = withinStudies ? 'Jobs' : 'Jobs outside studies';
      jobs.refresh({ now: withinStudies !== before });
    },
  });
  const jobsTitle = h('span', {}, 'Jobs outside studies');
  search.oninput = () => {
    remember({ name: name() });
    withinStudies = false;
    studies.restart();
    jobs.restart();
  };
  const element = h('div', 'stack', search, card('Studies', studies.tools, studies.element), card(jobsTitle, jobs.tools, jobs.element));
  return { element, refresh: studies.refresh };
}

/** @returns {View} */
export function overview() {
  const tiles = h('div', 'tiles');
  const fault = h('p', { className: 'alert', role: 'alert', hidden: true });
  const work = storedWork();
  const welcome = card('Nothing has run yet', [],
    h('p', {}, 'The demo measures the critical exponents at two points of the self-dual curve, in well under a minute.'),
    h('button', { className: 'primary', onclick: () => attempt(() => submit('studies', DEMO)) }, 'Run the demo study'),
    h('p', 'faint', 'The same from a terminal:'), h('pre', {}, curlFor('/v1/studies', JSON.stringify(DEMO))));
  welcome.hidden = true;
  const element = h('div', {}, fault, tiles, welcome, work.element);

  /** @param {Status} status */
  function showStatus(status) {
    fill(tiles, ...tilesOf(status));
    fault.textContent = status.fault ? `Work is on hold until the disk takes writes again: ${status.fault}` : status.slurm?.fault ?? '';
    fault.hidden = !fault.textContent;
    welcome.hidden = Object.values(status.jobs).some(Boolean);
    work.element.hidden = !welcome.hidden;
  }
  const refreshStatus = refresher(element, async () => showStatus(await json('/v1/status')), 1000);
  return {
    element,
    hear(name, data) {
      if (name === 'status') showStatus(data);
      else for (const refresh of [refreshStatus, work.refresh]) refresh();
    },
  };
}
