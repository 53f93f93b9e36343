/** The (J, K) plane of the symmetric model, with its self-dual curve. */
import { modelName } from './format.js';

/** @type {Record<string, number>} */
const POINTS = { potts: 0, zf: 0.5, x2: 0.735579, ising: 1 };

/** (2.8). @param {number} K */
const onCurve = (K) => ({ x: Math.asinh(Math.exp(-2 * K)) / 2, y: K });

/** (2.9b). @param {number} y */
const atY = (y) => onCurve(Math.log(1 + 2 * Math.cos(Math.PI * y / 2)) / 4);

/** @param {Model} model */
function place(model) {
  if (model.point) return atY(POINTS[model.point]);
  return 'y' in model ? atY(Number(model.y)) : { x: Number(model.J), y: Number(model.K) };
}

/** @param {number} from @param {number} to */
const stretch = (from, to) => Array.from({ length: 30 }, (_, i) => onCurve(from + (to - from) * i / 29));

/** @param {Model[]} models one, or the two ends of a scan @returns {Figure} */
export function phaseDiagram(models) {
  const potts = Math.log(3) / 4;
  const chosen = models.map(place).filter(({ x, y }) => Number.isFinite(x + y));
  const straight = chosen.length > 1 && !('y' in models[0]);
  return {
    x: 'J',
    y: 'K',
    series: [
      { kind: 'points', label: 'chosen', colour: 1, data: chosen, large: true },
      { kind: 'line', colour: 1, data: straight ? chosen : [] },
      { kind: 'points', colour: 0, data: Object.keys(POINTS).map((point) => ({ ...place({ point }), note: modelName({ point }) })) },
      { kind: 'line', label: 'self-dual, critical', colour: 0, data: stretch(-0.3, potts) },
      { kind: 'guide', label: 'self-dual, not critical', colour: 0, data: stretch(potts, 0.6) },
    ],
  };
}
