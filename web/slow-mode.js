/** A job's slowest mode: its decay time against the lag, and the terms that make it up. */
import { card, fill, h, table } from './dom.js';
import { withError } from './format.js';
import { guide, Plot } from './plot.js';
import { symbol } from './symbols.js';

/** Later lags are left out of the plot, since their errors would dwarf the plateau. */
const LARGEST_ERROR_DRAWN = 5;

/** "energy_omega*m2_omega" and "m2_omega^2" as products of deviations. @param {string} name */
function termSymbol(name) {
  const [product, power] = name.split('^');
  const factors = product.split('*').map((factor) => h('span', {}, ' δ', symbol(factor)));
  return power ? h('span', {}, '(', ...factors, ' )', h('sup', {}, power)) : h('span', {}, ...factors);
}

/** @param {number} id */
export function slowModePanel(id) {
  const plot = new Plot(`job-${id}-slowest-mode`);
  const [verdict, terms] = [h('p'), h('div')];
  const details = h('div', 'columns', plot.element, terms);

  /** @param {Dynamics} dynamics */
  function show({ tau_variational: tau, li_sokal_ratio_variational: ratio, time_unit: unit }) {
    const { value, error, effective = [], mode = [] } = tau;
    details.hidden = value == null;
    if (value == null) {
      fill(verdict, 'There is no ', symbol('tau_variational'), `: ${tau.reason}.`);
      return;
    }
    fill(verdict, symbol('tau_variational'), ' = ', h('strong', {}, withError(tau)), `, from the decay between lags ${tau.t_min} and ${tau.t_max}; `,
      symbol('li_sokal_ratio_variational'), ` = ${withError(ratio)}.`);
    const data = effective.filter((rung) => (rung.error ?? 0) <= LARGEST_ERROR_DRAWN * (error ?? 0))
      .map((rung) => ({ x: rung.lag * unit, y: rung.value ?? NaN, error: rung.error }));
    plot.show({
      x: 't, in sweeps',
      y: 'decay time from t on',
      series: [{ kind: 'points', colour: 0, data }, guide(data.map(({ x }) => ({ x, y: value })), 'τᵥₐᵣ')],
    });
    fill(terms, table(['term', 'weight', 'correlation with the mode'],
      mode.map(({ observable, weight, correlation }) => [termSymbol(observable), ...[weight, correlation].map((number) => number.toFixed(3).replace('-', '−'))])));
  }
  return { element: card('The slowest mode', [], verdict, details), show };
}
