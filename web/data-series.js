/** The analysis of a user's time series: their means and autocorrelation times, and the plots of one of them. */
import { card, fill, h, offer, table } from './dom.js';
import { count, withError } from './format.js';
import { guide, literal, Plot } from './plot.js';
import { rhoFigure } from './rho-figure.js';
import { symbol } from './symbols.js';
import { paragraphs } from './warnings.js';

/** @param {AnalysedSeries} series @returns {Figure} */
function traceFigure({ name, value, trace: { stride, values } }) {
  const data = values.map((y, i) => ({ x: 1 + i * stride, y }));
  return {
    x: stride > 1 ? `sample, one in ${count(stride)}` : 'sample',
    y: literal(name),
    series: [guide(value == null ? [] : [data[0], data[data.length - 1]].map(({ x }) => ({ x, y: value })), 'mean'), { kind: 'line', colour: 0, thin: true, data }],
  };
}

/** @param {() => void} onchange @returns {DataResults} */
export function seriesResults(onchange) {
  const factor = h('input', { inputMode: 'decimal', placeholder: '6', onchange });
  const details = h('div');
  const menu = h('select', { ariaLabel: 'Series to plot' });
  const [trace, rho] = [new Plot('series-trace'), new Plot('series-autocorrelation')];
  const plots = h('div', 'columns', card('Samples', [menu], trace.element), card('Autocorrelation', [], rho.element));

  /** @param {Analysis | undefined} analysis */
  function show(analysis) {
    const all = analysis?.columns.filter(({ time }) => !time) ?? [];
    fill(details, analysis && table(['series', 'mean', symbol('tau_int'), symbol('tau_exp'), 'samples'],
      all.map((each) => [each.name, h('strong', {}, withError(each)), withError(each.tau_int), withError(each.tau_exp), count(each.samples)])),
    analysis && h('p', 'note', 'The error of each mean allows for its autocorrelation. Times are counted in rows.'), ...paragraphs(analysis?.warnings ?? []));
    plots.hidden = !all.length;
    if (plots.hidden) return;
    offer(menu, all.map(({ name }) => [name])).hidden = all.length === 1;
    menu.onchange = () => show(analysis);
    const series = all[menu.selectedIndex];
    trace.show(traceFigure(series));
    rho.show({ ...rhoFigure(series, 1), x: 't, in rows', y: `ρ(t) of ${literal(series.name)}` });
  }
  return {
    element: h('div', 'stack', card('Time series', [h('div', 'inline last', h('label', {}, h('span', {}, 'Window, in units of ', symbol('tau_int')), factor))], details), plots),
    query: () => ({ window: factor.value.trim() }),
    show,
  };
}
