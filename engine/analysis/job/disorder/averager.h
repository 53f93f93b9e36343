/* Averages over the disorder: thermal averages within each realization first, and then their means.
 * Observables are the usual functions of these means, with a jackknife over the realizations.
 *
 * Averages at other couplings are reweighted from the rows that thinned.h has kept. To tilt a
 * distribution is to multiply it by exp(step . x); see energies.h. */
#pragma once

#include "engine/analysis/job/disorder/thermal.h"
#include "engine/analysis/job/realizations.h"
#include "engine/analysis/job/reweight/energies.h"
#include "engine/analysis/statistics/grouped.h"

/* Where to reweight to. */
struct tilt {
    struct system system;
    struct vector theta;
    struct vector step;      /* from the run's own theta */
    struct vector direction; /* of the derivatives, in theta */
    struct random_bonds form;
};

struct tilt tilt_of(const struct system *own, const struct system *target, struct vector direction);

/* One realization's rows, in the order of their times. It borrows the layout. */
struct tilted {
    const struct layout *layout;
    struct random_bond_places places;
    size_t count;
    struct vector mean;      /* of x; see energies.h */
    struct vector *energies; /* x - mean */
    double second_bonds;
    size_t width;
    double *terms;    /* for each row, those of terms.h */
    double *weights;  /* for each row */
    double *channels; /* the first row */

    /* For each stretch, the sums of the weighted terms. Those before TERM_PRODUCTS follow again,
     * each also times direction . x, for the derivatives. */
    double *sums;
};

/* The covariance of x among the rows. */
void tilted_covariance(const struct tilted *tilted, struct vector out[ENERGIES]);

/* How many deviations of the energy a realization can be reweighted, if it has so many rows from a
 * run of so many autocorrelation times. */
double tilted_reach(size_t rows, double taus);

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
 * after another. Their errors include a bound on the bias that is left, and allow for the tails
 * that realizations of this tilted_reach miss. */
bool averager_reweight(struct averager *averager, const struct realizations *realizations,
                       double reach, const struct tilt *tilts, size_t count, struct resampled *out,
                       struct error *error);
