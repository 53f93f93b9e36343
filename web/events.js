/** The event stream, read with fetch because EventSource cannot send a token. */
import { request } from './api.js';

/** The daemon sends its status every two seconds, so a silence this long is a dead line. */
const SILENCE_MS = 15000;

/** Resolves or rejects when the stream ends. @param {View['hear']} hear */
export async function listen(hear) {
  const { body } = await request('/v1/events');
  const reader = /** @type {NonNullable<typeof body>} */ (body).pipeThrough(new TextDecoderStream()).getReader();
  hear('connected', JSON.parse('{}'));
  for (let pending = ''; ;) {
    const watchdog = setTimeout(() => reader.cancel(), SILENCE_MS);
    const { done, value } = await reader.read().finally(() => clearTimeout(watchdog));
    if (done) return;
    const messages = (pending + value).split('\n\n');
    pending = messages.pop() ?? '';
    for (const message of messages) {
      const [, name, data] = message.match(/event: (\w+)\ndata: ([^\n]*)/) ?? [];
      if (name) hear(name, JSON.parse(data));
    }
  }
}
