/* An estimate that keeps its jackknife samples, so that errors stay right when estimates from the
 * same run are combined or fitted together. */
#pragma once

#include <stdbool.h>

#include "engine/analysis/statistics/estimate.h"

/* A run is cut into this many consecutive parts, and each resample leaves one of them out. */
enum { RESAMPLES = 32 };

struct resampled {
    struct estimate estimate;

    /* How far each resample lies from the mean of them all, scaled so that the squares add up to
     * the variance. Zeros where there is no error. */
    float shifts[RESAMPLES];
};

#define NO_RESAMPLED ((struct resampled){.estimate = NO_ESTIMATE})

/* From a value and the `count` values that each leave out one block. The error is that of all the
 * blocks; where there are more than RESAMPLES, neighbours share a shift. */
struct resampled resampled_of(double value, const double *left_out, size_t count);

/* f(x), given the value and the derivative of f there. */
struct resampled resampled_map(const struct resampled *x, double value, double derivative);

/* Both must come from the same blocks of one run. */
double resampled_covariance(const struct resampled *a, const struct resampled *b);

/* The sum of `count` terms, each times its weight. */
struct resampled resampled_sum(const struct resampled *const *terms, const double *weights,
                               size_t count);
