/* How far the means of parts of a series may differ by chance. Tests of equilibrium rest
 * on this. */
#pragma once

#include "engine/analysis/statistics/series/dynamics.h"

/* Some consecutive bins of one column, taken together. */
struct part {
    double length;
    double mean;     /* measured from the mean of the whole column */
    double variance; /* about its own mean */
};

/* Bins [first, end). An empty part has no mean and no variance: they are NAN. */
struct part part_of(const struct bins *bins, const struct bin_sums *sums, size_t first, size_t end);

/* A mean of n samples has the variance twice_tau * variance / n. */
struct noise {
    double twice_tau;
    double variance;
    double dof; /* the degrees of freedom of this estimate, or 0 if there is none */
};

/* From the column's tau_int. This is the better estimate for a sound series, but a strong drift or
 * a shifted replica inflates it, and so hides itself. */
struct noise noise_from_tau_int(const struct dynamics *dynamics, size_t index);

enum half { FIRST_HALF, SECOND_HALF };

/* From the scatter about a straight line within one half of each replica. It needs no tau_int, and
 * is not changed by a steady drift, a shifted replica, or a bad start or jump in the other half. */
struct noise noise_from_halves(const struct dynamics *dynamics, size_t index, enum half which);

/* The variance of a part's mean. A part that scatters more than the rest is allowed more noise, so
 * that a few rare excitations within it do not count as a shift. */
double noise_of_mean(const struct noise *noise, const struct part *part);

/* The chance of a larger chi2, allowing for the uncertainty of the noise that it was divided by.
 * It is 1 where chi2 is NAN or not positive, or `dof` is 0. */
double noise_level(const struct noise *noise, double chi2, size_t dof);
