/* The autocorrelation times of a run's observables, and the Li-Sokal ratios. */
#pragma once

#include "engine/analysis/job/results.h"

/* Over all observables, in measurements. Each is 0 if there is none. */
struct longest_times {
    double tau_int, tail_time;
};

/* Adds them to the results, with the warnings of their series. `total` holds the moments of the
 * whole run, and `remedy` is that of struct dynamics. */
bool times_analyse(const struct run *run, const struct moments *total, const char *remedy,
                   struct results *results, struct longest_times *longest, struct error *error);
