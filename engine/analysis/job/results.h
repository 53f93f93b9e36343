/* Everything that a run has measured so far, with its errors and doubts. analyse.h fills it. */
#pragma once

#include "engine/analysis/job/dynamics/variational.h"
#include "engine/analysis/job/order.h"
#include "engine/analysis/job/phases/phases.h"
#include "engine/analysis/job/reweight/energies.h"
#include "engine/analysis/job/run.h"
#include "engine/analysis/statistics/series/diagnosis.h"

/* Times are in sweeps, and in equivalent sweeps for a single-cluster algorithm (footnote 24).
 * Lags and windows count measurements, which are `time_unit` apart. */
struct times {
    struct tau_int tau_int;
    struct estimate lower_bound; /* on the tau_int of a bond count, by (A.14a) */
};

/* It holds no pointers but in its doubts, so that it can be cached as it is. */
struct results_summary {
    uint64_t sweeps;
    uint64_t series_sweeps;
    uint64_t samples; /* of the disorder, that have measured anything; else 0 */
    double reach;     /* how far these can be reweighted; see tilted_reach */
    double time_unit;
    struct energy_spread spread;

    /* Of the energy that stands for the whole system; see leading_field. */
    struct tau_int tau_int;
    struct tau_exp tau_exp;

    struct variational variational;

    struct phases phases;

    /* Of a multicanonical run, which has no autocorrelation times. */
    struct walk walk;
    double temperature_range[2]; /* to which it can be reweighted */

    struct doubts doubts; /* last */
};

/* The energy's tau_int in samples of the series, or NAN. */
static inline double summary_tau(const struct results_summary *summary)
{
    return summary->tau_int.estimate.value / summary->time_unit;
}

/* Values and times are those of the run's observables, in their order. An observable without a
 * series has no times. */
struct results {
    struct results_summary summary;
    size_t count;
    struct resampled *values;
    struct times *times;
    struct estimate *relative_variances; /* over the samples of the disorder */
};

static inline struct readings results_readings(const struct run *run, const struct results *results)
{
    return (struct readings){results->count, run->observables, results->values};
}

/* Every value and time starts out unknown. */
void results_create(struct results *results, size_t count);
void results_release(struct results *results);

/* Makes them unknown again. */
void results_forget_values(struct results *results);
void results_forget_times(struct results *results);
