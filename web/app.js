/** Shows the view that the URL names, and keeps it connected. */
import { json, Problem, token } from './api.js';
import { dataView } from './data.js';
import { ask, fill, h, notify } from './dom.js';
import { listen } from './events.js';
import { jobView } from './job.js';
import { overview } from './overview.js';
import { discardPlots } from './plot.js';
import { studyView } from './study.js';
import { submitView } from './submit.js';
import { catalogue } from './symbols.js';

const main = /** @type {HTMLElement} */ (document.querySelector('main'));
const link = /** @type {HTMLElement} */ (document.getElementById('link'));

/** @type {View} */
let view;

function route() {
  const [, name, id] = location.hash.match(/^#\/(\w+)(?:\/(\d+))?/) ?? [];
  discardPlots();
  if (name === 'jobs' && id) view = jobView(Number(id));
  else if (name === 'studies' && id) view = studyView(Number(id));
  else if (name === 'submit') view = submitView();
  else if (name === 'data') view = dataView();
  else view = overview();
  document.title = name ? `${[name, id].join(' ').trim()} · ashkind` : 'ashkind';
  fill(main, view.element);
  if (link.className === 'live') {
    notify();
    view.hear('connected', JSON.parse('{}'));
  }
}

/** @type {View['hear']} */
function hear(name, data) {
  if (name === 'connected') {
    link.textContent = link.className = 'live';
    notify();
  }
  view.hear(name, data);
}

async function askForToken() {
  const question = token.get() ? 'That token was refused. Token' : 'This daemon needs its token';
  const answer = await ask(question, 'Log in', h('input', { type: 'password', required: true, pattern: '[ -~]+' }));
  if (answer) token.set(answer.trim());
}

async function stayConnected() {
  for (;;) {
    const error = await listen(hear).catch((reason) => reason);
    link.className = '';
    link.textContent = 'reconnecting';
    if (error instanceof Problem && error.status === 401) {
      await askForToken();
    } else {
      notify('The daemon is not answering; it may be restarting. Jobs go on from their checkpoints, and this page reconnects by itself.');
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
}

// Without it, the pages show names in place of symbols.
const { results = [] } = await json('/v1/catalogue').catch(() => ({}));
for (const entry of results) catalogue.set(entry.name, entry);

addEventListener('hashchange', () => {
  route();
  main.focus();
});
route();
stayConnected();
