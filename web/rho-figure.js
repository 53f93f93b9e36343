/** An autocorrelation function, as far as it stands above its noise, with the fit for τ_exp. */
import { withError } from './format.js';

const RHO_POINTS = 120;

/** The caller names the axes. @param {Rho} curve @param {number} unit the time that one lag stands for @returns {Omit<Figure, 'x' | 'y'>} */
export function rhoFigure({ rho, rho_error: errors, rho_fitted: fitted, tau_exp: fit }, unit) {
  const stride = Math.ceil(rho.length / RHO_POINTS);
  const noise = rho.findIndex((value, lag) => value <= (errors[lag] ?? 0));
  // Where the very first lags are noise or negative, a logarithmic scale would show next to nothing.
  const logY = noise < 0 || noise > 2;
  const data = rho.map((y, lag) => ({ x: lag * unit, y, error: errors[lag] }))
    .filter((_, lag) => lag % stride === 0 && (!logY || noise < 0 || lag < noise));
  const decay = fitted.flatMap((y, lag) => (y == null ? [] : [{ x: lag * unit, y }]));
  return {
    logY,
    series: [
      { kind: 'line', colour: 1, name: 'fit', label: `fit: τₑₓₚ = ${withError(fit)}`, data: decay },
      { kind: 'points', colour: 0, data },
    ],
  };
}
