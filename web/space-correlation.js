/** A job's correlation function G(r), and the effective length that leads to its correlation length. */
import { download, json } from './api.js';
import { card, choices, fill, h, offer, remember } from './dom.js';
import { plain, withError } from './format.js';
import { hasOneField } from './one-field.js';
import { guide, Plot } from './plot.js';
import { FIELDS } from './symbols.js';

/** @param {SpaceCorrelation} correlation @param {'g' | 'wall' | 'effective_length'} name */
const dataOf = ({ points }, name) => points.flatMap(({ r, [name]: { value, error } }) => (value == null ? [] : [{ x: r, y: value, error }]));

/**
 * The scale is logarithmic, and ends where the noise begins, unless the correlation is clearly negative somewhere.
 * @param {SpaceCorrelation} correlation @returns {Figure}
 */
function decayFigure(correlation) {
  const [g, wall] = [dataOf(correlation, 'g'), dataOf(correlation, 'wall')];
  const logY = g.every(({ y, error }) => y > -5 * (error ?? 0));
  const shown = (/** @type {Series['data']} */ data) => {
    const noise = data.findIndex(({ y, error }) => y <= (error ?? 0));
    return logY && noise >= 0 ? data.slice(0, noise) : data;
  };
  return {
    x: 'r, in cells',
    y: 'correlation',
    logY,
    series: [
      { kind: 'points', label: 'G(r), of two spins', colour: 0, data: shown(g) },
      { kind: 'points', label: 'W(r) / W(0), of two layers', colour: 1, data: wall[0]?.y > 0 ? shown(wall).map(({ x, y, error }) => ({ x, y: y / wall[0].y, error: (error ?? 0) / wall[0].y })) : [] },
    ],
  };
}

/** @param {SpaceCorrelation} correlation @returns {Figure} */
function lengthFigure(correlation) {
  const data = dataOf(correlation, 'effective_length');
  const { value, error, r } = correlation.correlation_length;
  const quoted = value == null || r == null ? [] : [{ x: r, y: value, error }];
  return {
    x: 'r, in cells',
    y: 'effective length',
    series: [
      { kind: 'points', label: 'quoted', colour: 1, large: true, data: quoted },
      { kind: 'points', label: 'between r and the next', colour: 0, data },
      guide(quoted.flatMap(({ y }) => [0, data[data.length - 1].x].map((x) => ({ x, y }))), 'quoted', false),
    ],
  };
}

/** @param {SpaceCorrelation} correlation @returns {Content[]} */
function verdict({ correlation_length: length }) {
  if (length.reason) return [`There is no correlation length: ${length.reason}.`];
  return [h('strong', {}, `ξ = ${withError(length)}`), length.of_strip && ' for a strip of this width',
    `, read at r = ${length.r}. Of its error, ${plain(length.statistical_error, 2)} is statistical.`];
}

/** @param {number} id */
export function spaceCorrelationPanel(id) {
  const path = `/v1/jobs/${id}/correlation`;
  const [decay, length] = [new Plot(`job-${id}-correlation`), new Plot(`job-${id}-correlation-length`)];
  const [menu, sentence] = [h('select', { ariaLabel: 'Field and axes' }), h('p')];
  const element = h('div', { className: 'columns', hidden: true },
    card('Correlation function', [menu, download('CSV of everything', `${path}?format=csv`, `job-${id}-correlations.csv`)], decay.element),
    card('Correlation length', [], length.element, sentence));

  /** @param {SpaceCorrelation[]} all */
  function draw(all) {
    offer(menu, all.map(({ field, axes }) => [`${field}.${axes}`, `${FIELDS[field]} along ${[...axes].join(', ')}`]), choices().get('correlation'))
      .hidden = all.length === 1;
    menu.onchange = () => {
      remember({ correlation: menu.value });
      draw(all);
    };
    const correlation = all[menu.selectedIndex];
    decay.show(decayFigure(correlation));
    length.show(lengthFigure(correlation));
    fill(sentence, ...verdict(correlation));
  }

  /** @param {Spec} spec */
  async function show(spec) {
    element.hidden = !spec.measure?.includes('correlation');
    if (element.hidden) return;
    /** @type {{correlations: SpaceCorrelation[]}} */
    const { correlations } = await json(path);
    draw(correlations.filter(({ field }) => field !== 'potts' || !hasOneField(spec.model)));
  }
  return { element, show };
}
