/* The results of a job with disorder. analyse.c calls these for such a job. */
#pragma once

#include "engine/analysis/job/results.h"

/* Fills results that are created and empty. *longest is the longest tau_int, in measurements,
 * or 0. */
bool disorder_analyse(const struct run *run, struct results *results, double *longest,
                      struct error *error);

/* Sets the static observables to those at another temperature, or warns that the realizations do
 * not reach that far. */
bool disorder_reweight(const struct run *run, const struct system *target, struct results *results,
                       struct error *error);
