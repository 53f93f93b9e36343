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

/* The distribution as users see it. */
struct histogram_point {
    double energy;  /* H for each site, on average in the bin */
    double samples; /* how many the run made there */
    struct estimate probability;
};

struct energy_histogram {
    double temperature;
    double width; /* of a bin, for each site */
    size_t count;
    struct histogram_point *points; /* by rising energy; empty bins are left out */
};

/* At this temperature, or if that is NAN at the run's own. Fails with ERROR_INVALID if the run did
 * not measure its energy. The caller frees out->points, also after a failure. */
bool energy_histogram_of(const struct run *run, double temperature, struct energy_histogram *out,
                         struct error *error);
