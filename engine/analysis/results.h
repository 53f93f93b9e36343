/* Everything that a run has measured so far, with its errors and warnings. */
#pragma once

#include "engine/analysis/diagnosis.h"
#include "engine/analysis/statics.h"

struct run {
    const struct system *system;
    const struct algorithm *algorithm;
    uint64_t thermalization;
    double window_factor;
    struct pool *pool;    /* its blocks get merged */
    struct series series; /* the stored samples: one column for each of series_channels */
};

/* Times are in sweeps, and in equivalent sweeps for a single-cluster algorithm (footnote 24).
 * Lags and windows count measurements, which are `time_unit` apart. */
struct result {
    struct observable observable;
    struct estimate estimate;
    struct tau_int tau_int;      /* if observable.has_series */
    struct estimate lower_bound; /* on the tau_int of a bond count, by (A.14a) */
};

struct results {
    uint64_t sweeps;
    uint64_t series_sweeps;
    double time_unit;
    size_t count;
    struct result items[MAX_OBSERVABLES];
    struct estimate li_sokal_ratio;

    /* Of the energy that stands for the whole system; see leading_field. */
    struct observable leading;
    struct tau_int tau_int;
    struct tau_exp tau_exp;

    struct warnings warnings;
};

bool results_analyse(const struct run *run, struct results *out, struct error *error);

/* The autocorrelation function of one observable. */
struct correlation {
    uint64_t series_sweeps;
    double time_unit;
    size_t count;
    double *rho;
    double *rho_error; /* NANs where tau_int is unknown */
    struct tau_int tau_int;
    struct tau_exp tau_exp;
    struct warnings warnings;
};

/* The caller frees out->rho and out->rho_error, also after a failure. */
bool correlation_analyse(const struct run *run, const struct observable *observable,
                         struct correlation *out, struct error *error);
