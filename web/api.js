/** The daemon's API. URLs are relative, so that a proxy may serve the page under a prefix. */
import { button, notify, save } from './dom.js';

export class Problem extends Error {
  /** @param {number} status @param {{detail?: string, field?: string}} body */
  constructor(status, body) {
    super(body.detail ?? `The daemon answered ${status}.`);
    this.status = status;
    this.field = body.field ?? '';
    /** The message without the field that leads it. */
    this.reason = this.field && this.message.startsWith(`${this.field}: `) ? this.message.slice(this.field.length + 2) : this.message;
  }
}

/** Kept for this tab only. */
export const token = {
  get: () => sessionStorage.getItem('token'),
  set: (/** @type {string} */ value) => sessionStorage.setItem('token', value),
};

/** A Blob is sent as it is, and any other body as JSON. @param {string} path @param {string} [method] @param {object} [body] */
export async function request(path, method = 'GET', body = undefined) {
  const response = await fetch(`.${path}`, {
    method,
    body: body instanceof Blob ? body : body && JSON.stringify(body),
    headers: token.get() ? { Authorization: `Bearer ${token.get()}` } : {},
  });
  if (!response.ok) throw new Problem(response.status, await response.json().catch(() => ({})));
  return response;
}

/** @param {string} path @param {string} [method] @param {object} [body] */
export const json = async (path, method, body) => (await request(path, method, body)).json();

/** Returns a function like `json` that gives undefined for an answer, or a failure, which a later call has outdated. */
export function latest() {
  let calls = 0;
  return (/** @type {Parameters<typeof json>} */ ...details) => {
    const call = ++calls;
    return json(...details).then((answer) => (call === calls ? answer : undefined), (error) => (call === calls ? Promise.reject(error) : undefined));
  };
}

/** Runs what a user asked for, and shows why if it fails. @param {() => Promise<unknown>} action */
export function attempt(action) {
  notify();
  return action().catch((error) => notify(error.message));
}

/**
 * Returns a function that runs `load` soon, never twice at once, and while `owner` is on the page.
 * It rests after each run for at least as long as that took, to leave the cores to the simulation.
 * A call with `now` cuts that rest short.
 * @param {HTMLElement} owner @param {() => Promise<unknown>} load @param {number} rest milliseconds
 */
export function refresher(owner, load, rest) {
  let busy = false;
  let wanted = false;
  let hurried = false;
  /** @type {(value?: unknown) => void} */
  let wake = () => {};
  return async ({ now = false } = {}) => {
    wanted = true;
    hurried ||= now;
    if (now) wake();
    if (busy) return;
    busy = true;
    while (wanted && owner.isConnected) {
      wanted = hurried = false;
      const start = performance.now();
      // A lost connection has its own notice, and ends in a fresh load.
      await load().catch((error) => (error instanceof Problem ? notify(error.message) : console.warn(error)));
      await new Promise((resolve) => {
        wake = resolve;
        setTimeout(resolve, hurried ? 0 : Math.max(rest, 3 * (performance.now() - start)));
      });
    }
    busy = false;
  };
}

/** @param {string} label @param {string | (() => string)} path @param {string} name @param {Blob} [upload] is posted */
export const download = (label, path, name, upload) => button(label, () => attempt(async () => {
  const response = await request(typeof path === 'string' ? path : path(), upload ? 'POST' : 'GET', upload);
  save(await response.blob(), name);
}));

/** As one word of a shell command. @param {string} text */
const quoted = (text) => (/^[\w@./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** The command that posts this data, which is a text or "@" and the name of a file. @param {string} path @param {string} data */
export function curlFor(path, data) {
  const authorization = token.get() ? ' -H "Authorization: Bearer $TOKEN"' : '';
  return `curl ${quoted(new URL(`.${path}`, location.href).href)}${authorization} ${data.startsWith('@') ? '--data-binary' : '-d'} ${quoted(data)}`;
}

/** Submits, and opens the new job or study. @param {Kind} kind @param {object} spec */
export async function submit(kind, spec) {
  location.hash = `#/${kind}/${(await json(`/v1/${kind}`, 'POST', spec)).id}`;
}
