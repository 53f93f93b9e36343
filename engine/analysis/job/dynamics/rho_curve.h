/* The autocorrelation function of one of a run's observables. */
#pragma once

#include "engine/analysis/job/run.h"
#include "engine/analysis/statistics/series/diagnosis.h"
#include "engine/analysis/statistics/series/rho_lags.h"

/* Times are in sweeps, and lags count measurements; see struct times. */
struct rho_curve {
    uint64_t series_sweeps;
    double time_unit;
    struct rho_lags lags;
    struct tau_int tau_int;
    struct tau_exp tau_exp;
    struct doubts doubts;
};

/* The caller releases *out, also after a failure. */
bool rho_curve_analyse(const struct run *run, const struct observable *observable,
                       struct rho_curve *out, struct error *error);
void rho_curve_release(struct rho_curve *curve);
