/* The multi-histogram equations of Ferrenberg and Swendsen, which are also those of MBAR.
 *
 * Run k draws N_k samples with the weights exp(theta_k . x + f_k). The pooled samples then have the
 * density of states times D(x) = sum over k of N_k exp(theta_k . x + f_k), and reweighting divides
 * by that. The free energies f_k are those under which the pool gives each run its own N_k. */
#pragma once

#include "engine/analysis/job/reweight/histogram.h"

/* Returns log D for each cell, at [cell * (RESAMPLES + 1) + resample], with all the data last. Each
 * resample has free energies of its own. Runs must be in order along their line. The caller frees
 * the result. */
double *free_energy_denominators(const struct histogram *histogram);

/* Of each sample in a cell, at theta: theta . x - log D(x). */
static inline double cell_log_weight(const struct histogram *histogram,
                                     const double *log_denominators, struct vector theta,
                                     size_t cell, size_t resample)
{
    return vector_dot(theta, histogram_energy(histogram, cell)) -
           log_denominators[cell * (RESAMPLES + 1) + resample];
}

/* The largest of those, for all the data. */
double heaviest_log_weight(const struct histogram *histogram, const double *log_denominators,
                           struct vector theta);
