/* The canonical distribution of one run's energy H, in bins of equal width.
 *
 * Where energies lie on a ladder, each bin holds the same whole number of its rungs, so that the
 * binning adds no ripple. */
#pragma once

#include "engine/analysis/job/reweight/energies.h"
#include "engine/analysis/job/run.h"

/* Its sums count each sample relative to its first one, which weighs exp(log_weight). */
struct energy_bin {
    double count;
    double log_weight;
    double mass[RESAMPLES + 1]; /* in each part of the run, and last in all */
    double energy_sum;
    struct vector x_sum;           /* see energies.h */
    double order_sum[SPIN_FIELDS]; /* of (M / V)^2, staggered where that is larger */
};

struct distribution {
    double beta; /* 1 / T of the run */
    double width;
    size_t count;
    struct energy_bin *bins; /* those that hold a sample, by rising energy */
};

/* The run must have measured its energy. The caller frees out->bins, also after a failure. */
bool distribution_of(const struct run *run, size_t most_bins, struct distribution *out,
                     struct error *error);

static inline double bin_energy(const struct energy_bin *bin)
{
    return bin->energy_sum / bin->mass[RESAMPLES];
}

/* The logarithm of the factor that a bin's sums take at another 1 / T, up to a constant. */
static inline double bin_log_factor(const struct distribution *distribution,
                                    const struct energy_bin *bin, double beta)
{
    return bin->log_weight - (beta - distribution->beta) * bin_energy(bin);
}

/* A bin's mass without one part of the run, or with part = RESAMPLES without none. */
static inline double bin_mass_without(const struct energy_bin *bin, size_t part)
{
    return fmax(bin->mass[RESAMPLES] - (part < RESAMPLES ? bin->mass[part] : 0), 0);
}

/* Fills the probability of each bin at this 1 / T. */
void distribution_probabilities(const struct distribution *distribution, double beta,
                                struct estimate *out);
