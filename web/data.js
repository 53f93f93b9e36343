/** The page for a user's own file. Its bytes go to the daemon as they are, with each request, and nothing is stored. */
import { curlFor, download, latest, Problem } from './api.js';
import { columnPanel } from './data-columns.js';
import { collapseResults, fitResults } from './data-points.js';
import { seriesResults } from './data-series.js';
import { receiveFiles, sourceCard } from './data-source.js';
import { card, choices, fill, h, offer, remember } from './dom.js';
import { scaled } from './format.js';
import { besides, paragraphs } from './warnings.js';

/** The routes, with what each takes. @type {Record<string, {label: string, roles?: string[]}>} */
const TASKS = {
  fits: { label: 'a fit against L', roles: ['size', 'value', 'error'] },
  analyses: { label: 'an analysis of time series' },
  collapses: { label: 'a data collapse', roles: ['size', 'coupling', 'value', 'error'] },
};

/** These warnings stand right below the columns, where they can be settled. */
const ABOUT_READING = ['doubtful_columns', 'duplicate_data', 'text_column'];

/** A first guess from the table's shape, for a user who has not chosen. @param {ColumnListing} listing */
function likelyTask({ rows, columns }) {
  const width = columns.filter(({ text }) => !text).length + columns.filter((column) => column.first_errors).length;
  const hasSizes = columns.some(({ name }) => /^(L|size)$/i.test(name ?? ''));
  if (width < 3 || (rows >= 50 && !hasSizes)) return 'analyses';
  return width > 3 && rows > 12 ? 'collapses' : 'fits';
}

/** @returns {View} */
export function dataView() {
  /** @type {{bytes: Promise<Blob>, name: string} | undefined} */
  let file;
  /** Whether the columns that show are those of this file, as this task reads it. */
  let isListed = false;
  const task = offer(h('select'), Object.entries(TASKS).map(([name, { label }]) => [name, label]), choices().get('task'));
  const columns = columnPanel(h('label', {}, 'Get', task), (change) => {
    isListed &&= change === 'columns';
    update();
  });
  /** @type {Record<string, DataResults>} */
  const panels = { fits: fitResults(update), analyses: seriesResults(update), collapses: collapseResults(update) };
  const remarks = h('div', { className: 'warnings', role: 'alert' });
  const [downloads, curl] = [h('div', 'bar'), h('pre')];
  const results = h('div', { className: 'stack', hidden: true }, columns.element, remarks, ...Object.values(panels).map((panel) => panel.element),
    card('Download, or do the same with curl', [downloads], curl));
  const read = latest();
  let updates = 0;

  /**
   * Null if the daemon finds no columns, and the task's own route then says why.
   * @param {Blob} bytes @param {boolean} arePoints @returns {Promise<ColumnListing | null | undefined>}
   */
  const listing = (bytes, arePoints) =>
    read(`/v1/columns?rows=${arePoints ? 'points' : 'samples'}&${columns.layout()}`, 'POST', bytes)
      .catch((error) => (error instanceof Problem ? null : Promise.reject(error)));

  /** @param {Blob} bytes */
  async function list(bytes) {
    const mayGuess = !choices().has('task');
    let found = await listing(bytes, mayGuess || Boolean(TASKS[task.value].roles));
    if (mayGuess && found !== undefined) {
      task.value = found ? likelyTask(found) : 'analyses';
      if (!TASKS[task.value].roles) found = await listing(bytes, false);
    }
    if (found === undefined) return;
    columns.showTable(found, TASKS[task.value].roles);
    isListed = true;
  }

  /** Shows the task's panel, under what the daemon has to say about reading the file. @param {Warning[]} warnings */
  function showRemarks(warnings) {
    fill(remarks, ...paragraphs(warnings), columns.offers(warnings));
    for (const [name, panel] of Object.entries(panels)) panel.element.hidden = name !== task.value;
    results.hidden = false;
  }

  /** @param {Blob} bytes @param {string} name */
  async function analyse(bytes, name) {
    const panel = panels[task.value];
    const path = (/** @type {Record<string, string>} */ more = {}) => {
      const query = new URLSearchParams(Object.entries({ ...panel.query(), ...columns.query(), ...more }).filter(([, value]) => value));
      return `/v1/${task.value}?${query}`.replaceAll('%2C', ',').replace(/\?$/, '');
    };
    curl.textContent = curlFor(path(), `@${name}`);
    const answer = await read(path(TASKS[task.value].roles ? {} : { curves: 'true' }), 'POST', bytes);
    if (!answer) return;
    const doubts = answer.warnings.filter((/** @type {Warning} */ { code }) => ABOUT_READING.includes(code));
    showRemarks(doubts);
    columns.showReading(answer.columns);
    panel.show({ ...answer, warnings: besides(answer.warnings, doubts) });
    const stem = `${name.replace(/\..*/, '')}-${task.value}`;
    fill(downloads, download('Results as JSON', path(), `${stem}.json`, bytes), download('Results as CSV', path({ format: 'csv' }), `${stem}.csv`, bytes));
  }

  /** Dims the page meanwhile, and puts a refusal in the place of the results. A later call outdates this one. */
  async function update() {
    if (!file) return;
    const own = ++updates;
    element.ariaBusy = 'true';
    try {
      const bytes = await file.bytes;
      if (own === updates && !isListed) await list(bytes);
      if (own === updates) await analyse(bytes, file.name);
    } catch (error) {
      showRemarks([{ code: 'refusal', message: error instanceof Problem ? error.message : `The file could not be sent, perhaps because it is too large. ${error}` }]);
      panels[task.value].show(undefined);
      fill(downloads);
    }
    if (own === updates) element.ariaBusy = 'false';
  }

  /** The bytes are copied, since a browser will not send a file that has changed since it was chosen. @param {Blob} blob @param {string} name */
  function open(blob, name) {
    file = { bytes: blob.arrayBuffer().then((bytes) => new Blob([bytes])), name };
    isListed = false;
    source.show(`${name}, ${scaled(blob.size)}B`);
    columns.reset();
    update();
  }
  task.onchange = () => {
    remember({ task: task.value });
    isListed = false;
    update();
  };

  const source = sourceCard(open);
  const element = h('div', {}, source.element, results);
  receiveFiles(element, (dropped) => open(dropped, dropped.name));
  return { element, hear: () => {} };
}
