/* The averages at any couplings, reweighted from a histogram of one run or of several. */
#pragma once

#include "engine/analysis/job/reweight/excursions.h"
#include "engine/measure/observable.h"

struct ensemble {
    const struct histogram *histogram;
    double *log_denominators;
    double edges[2]; /* cells with places beyond these are the tails of a multicanonical run */
    struct excursions excursions;

    /* The rest is set by ensemble_move. Each resample comes first, and then all the data. */
    struct system system;
    struct blocks moments;
    double slopes[RESAMPLES + 1][MOMENT_BONDS];
    struct energy_spread spread;
    double widening; /* of the jackknife errors; see excursions.h */
    bool is_supported;
};

/* Solves for the free energies. The histogram must outlive the ensemble, and not change. */
void ensemble_create(struct ensemble *ensemble, const struct histogram *histogram);
void ensemble_release(struct ensemble *ensemble);

/* Whether the samples support reweighting to a system. They do not where the weights lie on a few
 * excursions into a tail: the tail beyond those is then missing, from the values and their errors.
 * A multicanonical run always supports its own system. */
bool ensemble_supports(const struct ensemble *ensemble, const struct system *system);

/* The furthest temperature from the system's own, towards `factor` times that, up to which
 * they do. */
double ensemble_reach(const struct ensemble *ensemble, const struct system *system, double factor);

/* Reweights to a system if the samples support it. Derivatives are along `direction`, in theta. */
bool ensemble_move(struct ensemble *ensemble, const struct system *system, struct vector direction);

/* No value where the samples do not support it, or the series does not hold what it needs. */
struct resampled ensemble_estimate(const struct ensemble *ensemble,
                                   const struct observable *observable);
