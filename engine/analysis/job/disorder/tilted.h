/* One realization's thermal averages at other couplings, reweighted from the rows that thinned.h
 * has kept. To tilt a distribution is to multiply it by exp(step . x); see energies.h. */
#pragma once

#include "engine/analysis/job/disorder/thermal.h"
#include "engine/analysis/job/reweight/energies.h"
#include "engine/measure/random_bonds.h"

/* Where to reweight to. */
struct tilt {
    struct system system;
    struct vector theta;
    struct vector step;      /* from the run's own theta */
    struct vector direction; /* of the derivatives, in theta */
    struct random_bonds form;
};

struct tilt tilt_of(const struct system *own, const struct system *target, struct vector direction);

/* The rows in hand, in the order of their times. It borrows the layout. */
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

struct tilted tilted_create(const struct layout *layout);
void tilted_release(struct tilted *tilted);

/* The realization must have measured something. */
void tilted_load(struct tilted *tilted, const struct statistics *statistics);

/* Fills the stretches of *thermal. What the rows do not hold is NAN. */
void tilted_average(struct tilted *tilted, const struct tilt *tilt, struct thermal *thermal);

/* The covariance of x among the rows. */
void tilted_covariance(const struct tilted *tilted, struct vector out[ENERGIES]);

/* How many deviations of the energy a realization can be reweighted, if it has so many rows from a
 * run of so many autocorrelation times. */
double tilted_reach(size_t rows, double taus);
