/** The (J, K) plane of the symmetric model, with the daemon's self-dual curve. */
import { guide } from './plot.js';
import { POINTS } from './spec-names.js';

/** The critical curve runs on to K = −∞, and is drawn only this far. */
const LOWEST_K = -0.3;

/** @param {{J: number, K: number}} place */
const at = ({ J, K }) => ({ x: J, y: K });

/** The place of a model's couplings before its temperature divides them, or none if they lie off the plane. @param {PhaseDiagram} diagram @param {Model} model */
function couplingsOf({ points, critical }, { point, y, J, Jp = J, K = 0, q = 2, r = 2 }) {
  if (point) return points.find((each) => each.point === point);
  if (typeof y === 'number') return critical.find((each) => Math.abs(each.y - y) <= critical[1].y / 2);
  return typeof J === 'number' && typeof K === 'number' && Jp === J && q === 2 && r === 2 ? { J, K } : undefined;
}

/** Where the line from the origin through these couplings meets the critical curve, if it does. @param {PhaseDiagram} diagram @param {{J: number, K: number}} place */
function crossing({ critical }, { J, K }) {
  const sides = critical.map((each) => each.K * J - each.J * K);
  const i = sides.findIndex((side) => side <= 1e-12);
  if (J <= 0 || i < 0 || (i === 0 && sides[0] < -1e-12)) return [];
  const [a, b, share] = i ? [critical[i - 1], critical[i], sides[i - 1] / (sides[i - 1] - sides[i])] : [critical[0], critical[0], 0];
  return [{ x: a.J + share * (b.J - a.J), y: a.K + share * (b.K - a.K) }];
}

/** @param {PhaseDiagram} diagram @param {Model} model */
function placesOf(diagram, model) {
  const [couplings, { temperature = 1 }] = [couplingsOf(diagram, model), model];
  if (!couplings) return [];
  if (temperature === 'critical') return crossing(diagram, couplings);
  return typeof temperature === 'number' && temperature > 0 ? [{ x: couplings.J / temperature, y: couplings.K / temperature }] : [];
}

/** @param {PhaseDiagram} diagram @param {Model[]} models @param {boolean} isScan between two models @returns {Figure} */
export function phaseFigure(diagram, models, isScan) {
  const chosen = models.flatMap((model) => placesOf(diagram, model));
  const straight = isScan && chosen.length > 1 && (models[0].y ?? models[1].y) === (models[1].y ?? models[0].y);
  return {
    x: 'J / T',
    y: 'K / T',
    series: [
      { kind: 'points', label: 'chosen', colour: 1, data: chosen, large: true },
      { kind: 'line', name: 'scan', colour: 1, data: straight ? chosen : [] },
      { kind: 'points', colour: 0, data: diagram.points.map((each) => ({ ...at(each), note: POINTS[each.point] })) },
      { kind: 'line', label: 'self-dual, critical', colour: 0, data: diagram.critical.filter(({ K }) => K >= LOWEST_K).map(at) },
      guide(diagram.not_critical.map(at), 'self-dual, not critical'),
    ],
  };
}
