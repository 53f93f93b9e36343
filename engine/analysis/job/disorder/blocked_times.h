/* Autocorrelation times under disorder. Each is that of the autocovariance within a realization,
 * averaged over them: the mean of their own times, weighted by their thermal variances. */
#pragma once

#include "engine/analysis/job/results.h"
#include "engine/analysis/statistics/grouped.h"

struct blocked_times {
    const struct run *run;
    size_t column_count; /* the leading energy, then each observable that has a series */
    struct blocking_track *tracks;
    size_t level_count;
    struct grouped variances; /* a struct blocked_variances for each column and level */
    double *row;
};

struct blocked_times blocked_times_create(const struct run *run);
void blocked_times_release(struct blocked_times *times);

void blocked_times_add(struct blocked_times *times, const struct statistics *statistics);

/* Adds the times and the Li-Sokal ratio to results that have their static observables and their
 * time unit. Returns the longest tau_int in measurements: 0 if nothing varies, and INFINITY if the
 * realizations are too short to tell. */
double blocked_times_report(const struct blocked_times *times, struct results *results);
