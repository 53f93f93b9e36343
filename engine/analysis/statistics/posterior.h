/* The distribution of one number within a range, from its log density, on a grid that refines
 * itself where the probability is. */
#pragma once

#include "engine/analysis/statistics/estimate.h"

enum { POSTERIOR_POINTS = 128 };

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

double posterior_quantile(const struct posterior *posterior, double share);

/* The median, with an error of half its distance to the further end of the central 95%. */
struct estimate posterior_estimate(const struct posterior *posterior);
