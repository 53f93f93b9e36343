/* Averages over the disorder: thermal averages within each realization first, and then their means.
 * Observables are the usual functions of these means, with a jackknife over the realizations. */
#pragma once

#include "engine/analysis/job/disorder/tilted.h"
#include "engine/analysis/job/realizations.h"
#include "engine/analysis/statistics/grouped.h"

/* Works on one realization of a job at a time. It borrows all that it is given. */
struct averager {
    const struct system *system;
    struct thermal thermal;
    struct tilted tilted;
    struct tilt own;
    double *row;     /* the averages at the job's own couplings */
    double *last;    /* see thermal_extrapolate */
    double *thinned; /* the same from the thinned rows alone */
};

struct averager averager_create(const struct system *system, const struct layout *layout,
                                const struct observable *observables, size_t count);
void averager_release(struct averager *averager);

/* Fills the three rows, and leaves the stretches of the whole run in averager->thermal. */
void averager_load(struct averager *averager, const struct statistics *statistics);

/* The observables at a system's couplings, from rows of the averager's shape. */
void averager_estimate(const struct averager *averager, const struct system *system,
                       const struct grouped *rows, struct resampled *out);

/* How far each observable moves if a row of shifts is added to the mean of the rows. */
void averager_effect(const struct averager *averager, const struct system *system,
                     const struct grouped *rows, const double *shifts, double *out);

/* Reweights every realization to each of several places, and writes the observables of one place
 * after another. Their errors include a bound on the bias that is left. */
bool averager_reweight(struct averager *averager, const struct realizations *realizations,
                       const struct tilt *tilts, size_t count, struct resampled *out,
                       struct error *error);
