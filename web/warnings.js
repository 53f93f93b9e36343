/** The API's warnings, as alerts or as quiet notes. */
import { h } from './dom.js';
import { symbol } from './symbols.js';

/** These explain a missing or rough extra, and cast no doubt on the other numbers. "note" stands for an exponent's note. */
const NOTES = ['note', 'no_tau_exp', 'short_run_tau_exp', 'no_fit', 'no_correlation_length', 'no_data'];

/** @param {Warning} warning */
export const isNote = ({ code }) => NOTES.includes(code);

/**
 * A paragraph for each distinct message, led by the exponents or columns that it concerns. Notes come last.
 * @param {Warning[]} warnings
 */
export function paragraphs(warnings) {
  const distinct = [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
  return distinct.sort((a, b) => Number(isNote(a)) - Number(isNote(b))).map((warning) => {
    const alike = warnings.filter(({ message }) => message === warning.message);
    const named = (/** @type {'exponent' | 'column'} */ key) => [...new Set(alike.flatMap((each) => each[key] ?? []))];
    const subjects = [...named('exponent').map(symbol), ...named('column').map((name) => h('strong', {}, name))];
    const lead = subjects.flatMap((subject, i) => [subject, i + 1 < subjects.length ? ', ' : ': ']);
    return h('p', isNote(warning) ? 'note' : 'alert', ...lead, warning.message);
  });
}

/**
 * Leaves out the warnings that the page shows elsewhere. The count in job_warnings changes between two requests while a study runs.
 * @param {Warning[]} warnings @param {Warning[]} shown
 */
export const besides = (warnings, shown) => warnings.filter(({ code, message }) =>
  !shown.some((other) => other.message === message || (code === 'job_warnings' && other.code === code)));
