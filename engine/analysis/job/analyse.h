/* Makes the results of a run.
 *
 * Static observables come from the running moments (statics.h). Autocorrelation times (dynamics/),
 * derivatives (reweight/) and coexisting phases (phases/) come from the stored series. A
 * multicanonical run has all its values reweighted from the series, and a run with disorder
 * averages over its realizations (disorder/). */
#pragma once

#include "engine/analysis/job/results.h"

/* The caller releases *out, also after a failure. */
bool results_analyse(const struct run *run, struct results *out, struct error *error);

/* Replaces a run's static observables by those at another temperature, reweighted from its series.
 * What cannot be reweighted, such as a time, becomes unknown. Fails with ERROR_INVALID unless the
 * run CAN_REWEIGHT. */
bool results_reweight(const struct run *run, double temperature, struct results *results,
                      struct error *error);
