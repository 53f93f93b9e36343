/* The posterior distribution of one number, in two forms: a mixture of Gaussians, and a density on
 * a grid. Each is summed up by its median, and by the ends `low` and `high` of its central 95%:
 *
 *   mixture   error = (high - low) / 4
 *   grid      error = max(high - median, median - low) / 2
 *
 * For a Gaussian both are its deviation. A mixture has heavy tails, but seldom leans far, so two
 * errors to each side span its 95%. A grid serves for places, which the data often bound well on
 * one side alone, and two errors must then reach the further end. One formula cannot stand for the
 * other: they differ by a tenth once one side is 1.22 times as long as the other. */
#pragma once

#include "engine/analysis/statistics/estimate.h"

/* One of the Gaussians in a mixture. */
struct hypothesis {
    double probability;
    struct estimate estimate;
};

/* Takes each `probability` as log(prior * evidence), and turns them into probabilities that add up
 * to 1. Returns the logarithm of what they added up to before: -INFINITY if there are none. */
double mixture_normalise(struct hypothesis *hypotheses, size_t count);

/* The probabilities must add up to 1. */
struct estimate mixture_estimate(const struct hypothesis *hypotheses, size_t count);

enum { POSTERIOR_POINTS = 128 };

/* A density within a range, on a grid that refines itself where the probability is. */
struct posterior {
    size_t count; /* 0 if the density is nowhere positive */
    double places[POSTERIOR_POINTS];
    double log_densities[POSTERIOR_POINTS];
    double shares_below[POSTERIOR_POINTS];
};

/* It may give NAN or -INFINITY where the number cannot be. */
typedef double log_density_function(const void *context, double place);

/* A sharp peak beside a broad one can slip through the grid. `hint` is a place in the range where
 * one may be, or NAN. */
void posterior_create(struct posterior *posterior, double low, double high, double hint,
                      log_density_function *log_density, const void *context);

/* The place that has this share of the probability below it. */
double posterior_quantile(const struct posterior *posterior, double share);

struct estimate posterior_estimate(const struct posterior *posterior);
