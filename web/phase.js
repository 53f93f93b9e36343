/** The (J, K) plane of the symmetric model, with the daemon's self-dual curve. */
import { POINTS } from './format.js';
import { guide } from './plot.js';

/** The critical curve runs on to K = −∞, and is drawn only this far. */
const LOWEST_K = -0.3;

/** @param {{J: number, K: number}} place */
const at = ({ J, K }) => ({ x: J, y: K });

/** The model's place, or none if it has a temperature or lies off the plane. @param {PhaseDiagram} diagram @param {Model} model */
function placesOf({ points, critical }, { point, y, J, Jp = J, K = 0, temperature = 1 }) {
  if (temperature !== 1) return [];
  if (point) return points.filter((each) => each.point === point).map(at);
  if (typeof y === 'number') return critical.filter((each) => Math.abs(each.y - y) <= critical[1].y / 2).slice(0, 1).map(at);
  return typeof J === 'number' && typeof K === 'number' && Jp === J ? [at({ J, K })] : [];
}

/** @param {PhaseDiagram} diagram @param {Model[]} models one, or the two ends of a scan @returns {Figure} */
export function phaseFigure(diagram, models) {
  const chosen = models.flatMap((model) => placesOf(diagram, model));
  const straight = chosen.length > 1 && !('y' in models[0]);
  return {
    x: 'J',
    y: 'K',
    series: [
      { kind: 'points', label: 'chosen', colour: 1, data: chosen, large: true },
      { kind: 'line', colour: 1, data: straight ? chosen : [] },
      { kind: 'points', colour: 0, data: diagram.points.map((each) => ({ ...at(each), note: POINTS[each.point] })) },
      { kind: 'line', label: 'self-dual, critical', colour: 0, data: diagram.critical.filter(({ K }) => K >= LOWEST_K).map(at) },
      guide(diagram.not_critical.map(at), 'self-dual, not critical'),
    ],
  };
}
