/* A number with its one-sigma error. NAN stands for "cannot be estimated", in either member. */
#pragma once

#include <math.h>
#include <stddef.h>

struct estimate {
    double value;
    double error;
};

#define NO_ESTIMATE ((struct estimate){NAN, NAN})

static inline struct estimate estimate_scaled(struct estimate estimate, double factor)
{
    return (struct estimate){estimate.value * factor, estimate.error * factor};
}

/* The standard error from `count` estimates that each leave out one block of the data.
 * NAN if they are all equal, or one is not a number. */
double jackknife_error(const double *left_out, size_t count);

/* The chance that a chi-squared variable with `dof` degrees of freedom exceeds `chi2`. */
double chi2_level(double chi2, size_t dof);

/* A fit is good if its confidence level is at least this (Salas and Sokal, section 4.4). */
#define GOOD_LEVEL 0.1

/* Below this it earns a warning, which a true ansatz gets once in a thousand times. */
#define POOR_LEVEL 1e-3
