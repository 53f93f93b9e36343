/** Builds elements. Strings only ever become text nodes. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> | string} [properties] a string is the class
 * @param {...Content} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, typeof properties === 'string' ? { className: properties } : properties);
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {...Content} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * As `fill`, but the children that stay are not touched, so they keep the keyboard's focus. They must stay in their order.
 * @param {Element} element @param {Element[]} children
 */
export function arrange(element, children) {
  const wanted = new Set(children);
  for (const child of [...element.children]) if (!wanted.has(child)) child.remove();
  let next = element.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else element.insertBefore(child, next);
  }
}

/** @param {string} label @param {() => unknown} onclick */
export const button = (label, onclick) => h('button', { type: 'button', onclick }, label);

/** A button that opens the browser's dialog for a file. @param {string} label @param {(file: File) => unknown} onfile */
export function fileButton(label, onfile) {
  const input = h('input', { type: 'file', hidden: true });
  input.onchange = () => {
    if (input.files?.length) onfile(input.files[0]);
    input.value = ''; // Or choosing the same file again, once it is mended, would be no change.
  };
  return h('span', {}, button(label, () => input.click()), input);
}

/** @param {Content} title @param {Content[]} tools @param {...Content} children */
export function card(title, tools, ...children) {
  return h('section', 'card', h('div', 'bar', h('h2', {}, title), ...tools), ...children);
}

/** @param {Content[]} headings @param {Content[][]} rows */
export function table(headings, rows) {
  return h('div', 'scroll', h('table', {},
    h('thead', {}, h('tr', {}, ...headings.map((heading) => h('th', { scope: 'col' }, heading)))),
    h('tbody', {}, ...rows.map((row) => h('tr', {}, ...row.map((cell) => h('td', {}, cell)))))));
}

/**
 * Keeps the choice if it is still offered, and leaves an unchanged menu alone, since it may be open.
 * @param {HTMLSelectElement} menu @param {string[][]} options a value, and perhaps a label
 * @param {string | null} [wanted]
 */
export function offer(menu, options, wanted = menu.value) {
  if (menu.dataset.options !== JSON.stringify(options)) {
    menu.dataset.options = JSON.stringify(options);
    fill(menu, ...options.map(([value, label]) => new Option(label ?? value, value)));
  }
  if (wanted && options.some(([value]) => value === wanted)) menu.value = wanted;
  return menu;
}

/**
 * Asks in a modal dialog. Gives the input's text, or null if the user backs out.
 * @param {string} question @param {string} verb @param {HTMLInputElement} [input]
 * @returns {Promise<string | null>}
 */
export function ask(question, verb, input) {
  const dialog = h('dialog', 'card');
  dialog.append(h('form', { method: 'dialog' }, h('label', {}, question, input),
    h('div', 'bar', button('Back', () => dialog.close()), h('button', { className: 'primary', value: 'yes' }, verb))));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener('close', () => {
    dialog.remove();
    resolve(dialog.returnValue === 'yes' ? input?.value ?? '' : null);
  }));
}

/** Shows a message above the page, or with none hides it. @param {string} [message] */
export function notify(message = '') {
  Object.assign(/** @type {HTMLElement} */ (document.getElementById('notice')), { textContent: message, hidden: !message });
}

/** The choices that the view keeps in its URL. */
export const choices = () => new URLSearchParams(location.hash.split('?')[1]);

/** @param {Record<string, string>} changes */
export function remember(changes) {
  const all = Object.entries({ ...Object.fromEntries(choices()), ...changes }).filter(([, value]) => value);
  history.replaceState(null, '', `${location.hash.split('?')[0] || '#/'}${all.length ? '?' : ''}${new URLSearchParams(all)}`);
}

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
