/* The autocorrelation function under disorder, from the realizations that store a series.
 *
 * Deviations are taken from each realization's own mean, or the scatter of these means would look
 * like a correlation that never decays. The autocovariances are then averaged, as for tau_int. */
#pragma once

#include "engine/analysis/job/dynamics/rho_curve.h"

/* `tau` is the observable's tau_int over all realizations, and `time_unit` that of the results. The
 * caller releases *out, also after a failure. */
bool mean_rho_analyse(const struct run *run, const struct observable *observable,
                      struct tau_int tau, double time_unit, struct rho_curve *out,
                      struct error *error);
