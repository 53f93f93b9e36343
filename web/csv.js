/** The numbers of a plot, as CSV. */

/** A spreadsheet would run a text that starts like a formula, so that gets an apostrophe, as in the daemon's exports. @param {Cell} value */
function cell(value) {
  if (typeof value !== 'string') return Number.isFinite(value) ? String(value) : '';
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return text !== value || /[,;"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {Cell[][]} rows */
export const csvFile = (rows) => new Blob(rows.map((row) => `${row.map(cell).join(',')}\n`), { type: 'text/csv' });

/** "C[H] / L^[1/ν]" becomes "C_H / L^(1/ν)". @param {string} title */
const unscripted = (title) => title.replace(/\^\[(.*?)\]/g, '^($1)').replace(/\[(.*?)\]/g, '_$1');

/** A heading, and a row for each point. `drawn_as` tells the measurements from the curves of the same name. @param {Figure} figure @returns {Cell[][]} */
export const figureRows = (figure) => [
  ['series', 'drawn_as', unscripted(figure.x), unscripted(figure.y), 'error'],
  ...figure.series.flatMap(({ name, label, kind, data }) => data.map(({ x, y, error, note }) => [note ?? name ?? label ?? 'data', kind, x, y, error])),
];
