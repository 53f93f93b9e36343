/* The autocorrelation times of a run's observables, and the Li-Sokal ratios. */
#pragma once

#include "engine/analysis/job/results.h"

/* Adds them to results whose static observables are known, with the warnings of their series.
 * `remedy` is that of struct dynamics. *longest is the longest tau_int, in measurements, or 0. */
bool times_analyse(const struct run *run, const struct moments *total, const char *remedy,
                   struct results *results, double *longest, struct error *error);
