/** The ways in which a user's file reaches the page: dropped, chosen or pasted. */
import { button, fileButton, h } from './dom.js';

/** The place to drop, choose or paste a file. @param {(file: Blob, name: string) => void} onfile */
export function sourceCard(onfile) {
  const text = h('textarea', { ariaLabel: 'Pasted table', placeholder: 'L   chi     error\n16  141.41  0.29\n32  474.23  0.94', spellcheck: false });
  // The daemon refuses a table without any line end, which it takes for one that curl -d has mangled.
  const read = () => onfile(new Blob([text.value, '\n']), 'table.txt');
  text.onpaste = (event) => event.clipboardData?.files.length || setTimeout(read);
  const chosen = h('strong');
  const uses = h('ul', {}, h('li', {}, 'A table of L, a value and its error is fitted, to a power law or another ansatz.'),
    h('li', {}, 'Time series, one in each column, get their means with errors, and their autocorrelation times.'),
    h('li', {}, 'A table of L, a coupling, a value and its error is collapsed, which gives the critical point and 1/ν.'));
  const element = h('section', 'card drop',
    h('div', 'bar', h('h1', {}, 'Your data'), chosen, fileButton('Choose a file', (file) => onfile(file, file.name))),
    h('p', 'faint', 'Drop a file anywhere on this page: a text table, CSV, JSON or NumPy’s .npy, also gzipped. The daemon reads it and keeps nothing.'),
    uses, h('details', 'fold', h('summary', {}, 'Or paste a table'), text, button('Read this table', read)));

  /** @param {string} description of the file */
  function show(description) {
    chosen.textContent = description;
    uses.hidden = true;
  }
  return { element, show };
}

/** Hears of files that are dropped or pasted anywhere, for as long as `page` shows. @param {HTMLElement} page @param {(file: File) => void} onfile */
export function receiveFiles(page, onfile) {
  const leaving = new AbortController();
  const options = { signal: leaving.signal };
  addEventListener('hashchange', () => page.isConnected || leaving.abort(), options);
  for (const type of /** @type {const} */ (['dragover', 'dragleave', 'drop'])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      page.classList.toggle('dragging', type === 'dragover');
      if (type === 'drop' && event.dataTransfer.files.length) onfile(event.dataTransfer.files[0]);
    }, options);
  }
  addEventListener('paste', (event) => event.clipboardData?.files.length && onfile(event.clipboardData.files[0]), options);
}
