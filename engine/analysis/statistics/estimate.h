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

/* A fit with a lower confidence level than this is poor (section 4.4). */
#define GOOD_LEVEL 0.1

/* One of several Gaussians whose probabilities add up to 1. */
struct hypothesis {
    double probability;
    struct estimate estimate;
};

/* The value that has this share of their mixture below it. */
double mixture_quantile(const struct hypothesis *hypotheses, size_t count, double share);

/* A Gaussian's share beyond two standard deviations on one side. */
#define TWO_SIGMA_TAIL 0.02275

/* Its median, with a quarter of the width of its central 95% as the error. */
struct estimate mixture_estimate(const struct hypothesis *hypotheses, size_t count);
