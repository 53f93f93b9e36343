/** The form's elements. It shows the inputs that apply, in their groups, and a folded group says what is set in it. */
import { arrange, button, fileButton, h, offer } from './dom.js';
import { GROUPS, inFormOrder, inputNamed, startOf } from './form-inputs.js';
import { counted } from './format.js';

/** A text area with more characters than these would make the page crawl, so it only says what it holds. */
const LONGEST_SHOWN = 200000;

/** @param {string} text */
const lineCount = (text) => counted(text.split('\n').length, 'line');

/** A labelled input with a place for its error. @param {string} name @param {(text: string) => void} oninput */
function field(name, oninput) {
  const { label, group, options, usual, hint, suggestions, lines, leads } = inputNamed(name);
  const placeholder = usual ?? hint ?? '';
  const input = options ? offer(h('select', { name }), options) : h(lines ? 'textarea' : 'input', { name, placeholder, spellcheck: false, autocapitalize: 'off' });
  input.oninput = () => oninput(input.value);
  const list = suggestions && h('datalist', { id: `${name}-suggestions` }, ...suggestions().map((each) => new Option(each)));
  if (list) input.setAttribute('list', list.id);
  const problem = h('small', { className: 'problem', role: 'alert' });
  const element = h('div', lines ? 'whole-row' : leads ? 'new-row' : '', h('label', {}, label, input), h('div', {}, problem, list,
    lines && h('div', 'saves', fileButton('Read a file', async (file) => oninput(await file.text())), button('Clear', () => oninput('')))));
  /** @type {string | undefined} */
  let shown;

  /** @param {string} text */
  function show(text) {
    if (text === shown) return;
    shown = text;
    const isLong = text.length > LONGEST_SHOWN;
    if (lines) Object.assign(input, { readOnly: isLong, placeholder: isLong ? `${lineCount(text)}, too many to show` : placeholder });
    if (input.value !== (isLong ? '' : text)) input.value = isLong ? '' : text;
  }
  return { input, problem, element, group, show };
}

/** "Seed: 7", or nothing for an input that is as in a new form. @param {string} name @param {string} [text] */
function settingOf(name, text) {
  const input = inputNamed(name);
  if (!text?.trim() || text === startOf(input)) return [];
  const option = input.options?.find(([value]) => value === text);
  return [input.lines ? `${input.label.split(',')[0]}: ${lineCount(text)}` : `${input.label}: ${option?.at(-1) ?? text}`];
}

/** @param {(name: string, text: string) => void} oninput @param {Content} belowModels */
export function formBody(oninput, belowModels) {
  /** @type {Map<string, ReturnType<typeof field>>} */
  const fields = new Map();
  const groups = Object.entries(GROUPS).map(([name, title]) => {
    const [grid, settings] = [h('div', 'fields'), h('small')];
    const element = title ? h('details', 'group', h('summary', {}, title, settings), grid) : h('div', 'group', grid, name === 'model' && belowModels);
    return { name, element, grid, settings };
  });

  /** @param {string} name */
  function fieldNamed(name) {
    const found = fields.get(name) ?? field(name, (text) => oninput(name, text));
    fields.set(name, found);
    return found;
  }

  /** @param {FormValues} values @param {Set<string>} used the inputs that apply */
  function show(values, used) {
    for (const name of used) fieldNamed(name).show(values[name] ?? startOf(inputNamed(name)));
    for (const group of groups) {
      const names = inFormOrder([...used].filter((name) => fieldNamed(name).group === group.name));
      arrange(group.grid, names.map((name) => fieldNamed(name).element));
      group.settings.textContent = names.flatMap((name) => settingOf(name, values[name])).join(' · ');
      group.element.hidden = !names.length;
    }
  }

  /** Marks one input as wrong, or with no name none. @param {string} [name] @param {string} [message] */
  function blame(name, message = '') {
    for (const [each, { input, problem }] of fields) {
      problem.textContent = each === name ? message : '';
      input.ariaInvalid = String(each === name);
      if (each !== name) continue;
      input.closest('details')?.setAttribute('open', '');
      input.focus();
    }
  }
  return { element: h('div', {}, ...groups.map(({ element }) => element)), show, blame };
}
