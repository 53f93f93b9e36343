/* tau_variational: the decay time of the slowest mode in the span of a run's even observables. */
#pragma once

#include "engine/analysis/job/dynamics/basis.h"
#include "engine/analysis/statistics/series/slow_mode.h"

/* It holds no pointers. Times are in sweeps, and lags count measurements. */
struct variational {
    struct basis basis;
    struct slow_mode mode;
    struct estimate ratio; /* to C_H; the caller's to set */
};

#define NO_VARIATIONAL ((struct variational){.ratio = NO_ESTIMATE})

/* A time's logarithm, with each of a jackknife's groups of bins left out. */
struct log_resamples {
    size_t count;
    double of[MAX_JACKKNIFE_GROUPS];
};

/* Column i of `dynamics` is the energy of field i, and `total` holds the means of the whole run.
 * The resamples are set only if a mode is found. It fails as slow_mode_find does. */
bool variational_analyse(const struct run *run, const struct moments *total,
                         const struct dynamics *dynamics, struct variational *out,
                         struct log_resamples *resamples, struct error *error);
