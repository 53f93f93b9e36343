/** The top of a user's table, with what each column was read as, and the means to choose other columns and rows. */
import { button, card, fill, h, offer, table } from './dom.js';
import { counted, plain } from './format.js';

/** @type {Record<string, string>} */
const ROLES = { size: 'Size L', coupling: 'Coupling', value: 'Value', error: 'Error' };

/** As the daemon calls it. @param {ListedColumn} column */
const nameOf = ({ name, position }) => name ?? `column_${position}`;

/** @param {ListedColumn} column @param {number} row */
function cellOf({ text, first, first_errors: errors }, row) {
  if (first[row] === null) return h('span', 'faint', text ? 'text' : 'no number');
  return first[row] === undefined ? '' : `${plain(first[row], 10)}${errors ? ` ± ${plain(errors[row], 10)}` : ''}`;
}

/** The daemon reads these two as the place of a row, and never as a series. @param {ListedColumn} column */
const isLocator = ({ name }) => /^(replica|sweep)$/i.test(name ?? '');

/** @param {ListedColumn} column @param {AnalysedSeries[]} read */
const usesAsSeries = (column, read) => (isLocator(column) ? [nameOf(column).toLowerCase()]
  : read.filter(({ name }) => name === nameOf(column)).map(({ time }) => (time ? 'time' : 'series')));

/** A value that is written with its error has two. @param {ListedColumn} column @param {TableColumns} read */
const usesInPoints = (column, read) => Object.entries(read).filter(([, { position }]) => position === column.position)
  .map(([role, { relative }]) => `${role === 'size' ? 'L' : role}${relative ? ` (${relative})` : ''}`);

/** @param {Content} firstControl @param {(change: 'columns' | 'layout') => void} onchange */
export function columnPanel(firstControl, onchange) {
  /** @type {ColumnListing | null} */
  let listing = null;
  /** The menu of each role, in the route's order. A table of series has none. @type {Map<string, HTMLSelectElement>} */
  let menus = new Map();
  /** For a table of series, the box of each column. @type {Map<number, HTMLInputElement>} */
  let boxes = new Map();
  /** What each column was read as. @type {Map<number, HTMLElement>} */
  let tags = new Map();
  /** Whether the columns are the user's choice, and not the daemon's. */
  let isChosen = false;

  const where = h('input', { placeholder: 'such as T=2.27,L>=16', className: 'long', onchange: () => onchange('columns') });
  const decimal = offer(h('select', { onchange: () => onchange('layout') }), [['', 'detect'], ['point'], ['comma']]);
  const section = h('input', { type: 'number', min: '1', placeholder: 'choose', onchange: () => onchange('layout') });
  const sectionCount = h('span');
  const sectionLabel = h('label', { hidden: true }, sectionCount, section);
  const detect = button('Let the daemon choose', () => choose(false));
  const [roles, preview, note] = [h('div', 'bar choices'), h('div', 'preview'), h('p', 'note')];
  const unfinished = h('p', { className: 'problem', role: 'status', hidden: true });
  const controls = h('div', 'bar choices', firstControl, sectionLabel, h('label', {}, 'Only rows where', where), h('label', {}, 'Decimal mark', decimal));
  const element = card('Columns', [detect], h('div', 'columns', h('div', {}, controls, roles, unfinished), h('div', {}, preview, note)));

  const positions = () => (menus.size ? [...menus.values()].map(({ value }) => Number(value)) : [...boxes].filter(([, box]) => box.checked).map(([position]) => position));
  const isComplete = () => positions().length > 0 && positions().every(Boolean);

  /** Until the choice is complete there is nothing to ask the daemon. @param {boolean} byUser */
  function choose(byUser) {
    isChosen = byUser;
    detect.hidden = !byUser;
    unfinished.hidden = !byUser || isComplete();
    if (!unfinished.hidden) return;
    for (const tag of tags.values()) tag.textContent = '';
    onchange('columns');
  }

  /** A column that another role held is exchanged with it, and a value that is written with its error brings that along. @param {string} role */
  function menuFor(role) {
    const menu = offer(h('select'), [['', 'choose'], ...(listing?.columns ?? []).map((column) => [String(column.position), `${column.position} · ${nameOf(column)}`])]);
    menu.onchange = () => {
      const hasErrors = Boolean(listing?.columns[menu.selectedIndex - 1]?.first_errors);
      for (const [otherRole, other] of menus) {
        if (hasErrors && [role, otherRole].sort().join() === 'error,value') other.value = menu.value;
        else if (other !== menu && other.value === menu.value) other.value = menu.dataset.before ?? '';
      }
      for (const each of menus.values()) each.dataset.before = each.value;
      choose(true);
    };
    return menu;
  }

  /** @param {ColumnListing & {tables?: number} | null} found @param {string[]} [wanted] the roles of a table of points */
  function showTable(found, wanted) {
    const columns = found?.columns ?? [];
    listing = found;
    sectionLabel.hidden = !found?.tables && !section.value;
    if (found?.tables) sectionCount.textContent = `Table, of ${found.tables}`;
    isChosen = false;
    detect.hidden = unfinished.hidden = true;
    unfinished.textContent = wanted ? 'Choose a column in each menu.' : 'Tick at least one column.';
    menus = new Map(found ? wanted?.map((role) => [role, menuFor(role)]) : []);
    boxes = new Map(columns.filter((column) => !wanted && !isLocator(column)).map((column) =>
      [column.position, h('input', { type: 'checkbox', ariaLabel: `Analyse ${nameOf(column)}`, onchange: () => choose(true) })]));
    tags = new Map(columns.map(({ position }) => [position, h('span', 'tag')]));
    fill(roles, ...[...menus].map(([role, menu]) => h('label', {}, ROLES[role], menu)));
    const rows = Math.max(0, ...columns.map(({ first }) => first.length));
    fill(preview, found && table(columns.map((column) => h('label', 'heading', h('span', {}, boxes.get(column.position), ` ${nameOf(column)}`), tags.get(column.position))),
      Array.from({ length: rows }, (_, row) => columns.map((column) => cellOf(column, row)))));
    note.textContent = found && found.rows > rows ? `These are the first ${rows} of ${counted(found.rows, 'row')}.` : '';
  }

  /** @param {TableColumns | AnalysedSeries[]} read the `columns` of the daemon's answer */
  function showReading(read) {
    for (const column of listing?.columns ?? []) {
      const [tag, box] = [tags.get(column.position), boxes.get(column.position)];
      const uses = Array.isArray(read) ? usesAsSeries(column, read) : usesInPoints(column, read);
      if (box) box.checked = uses.length > 0;
      if (tag) tag.textContent = uses.join(' ± ');
    }
    unfinished.hidden = true;
    for (const [role, menu] of menus) if (!Array.isArray(read)) menu.dataset.before = menu.value = String(read[role].position);
  }

  /** The daemon tries names before positions, so a position that is also some column's name is written as "2.0". @param {number} position */
  const reference = (position) => (listing?.columns.some(({ name }) => name === String(position)) ? `${position}.0` : String(position));

  /** @param {string} parameter @param {string} value */
  function follow(parameter, value) {
    if (parameter === 'where') {
      where.value = [where.value.trim(), value].filter(Boolean).join();
      onchange('columns');
      return;
    }
    const named = value.split(',').map((word) => listing?.columns.find(({ name }) => name === word)?.position ?? word);
    // A value that is written with its error is named once, and fills the last two menus.
    [...menus.values()].forEach((menu, i) => Object.assign(menu, { value: String(named[i] ?? named.at(-1)) }));
    choose(true);
  }

  /** A button for each parameter that the daemon proposes, as in "confirm that with ?columns=L,chi,C". One that only shows the syntax ("as in") gets none. @param {Warning[]} warnings */
  function offers(warnings) {
    const found = [...warnings.map(({ message }) => message).join(' ').matchAll(/with \?(columns|where)=([\w,=.+-]*\w)/g)]
      .filter(([, parameter, value]) => !value.endsWith('=WORD') && (parameter === 'where' || menus.size));
    return found.length > 0 && h('div', 'bar', ...[...new Map(found.map((each) => [each[0], each])).values()].map(([, parameter, value]) =>
      button(parameter === 'where' ? `Read only rows where ${value}` : `Read the columns ${value}`, () => follow(parameter, value))));
  }

  return {
    element,
    offers,
    showTable,
    showReading,
    query: () => ({ columns: isChosen && isComplete() ? positions().map(reference).join() : '', where: where.value.trim(), decimal: decimal.value, table: section.value }),
    /** The part of the query that decides which columns there are. */
    layout: () => `decimal=${decimal.value || 'detect'}${section.value && `&table=${section.value}`}`,
    reset() {
      where.value = decimal.value = section.value = '';
    },
  };
}
