#include "engine/analysis/statistics/series/noise.h"

#include <assert.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>

#include "engine/base/memory.h"

enum { MIN_STRETCHES = 8, MAX_STRETCHES = 48, MIN_DOF = 6 };

/* Stretches that are correlated more strongly than this cannot be told from a random walk. */
#define MAX_RHO 0.97

/* Scatter below this share of the column's variance is rounding. */
#define ROUNDING 1e-12

struct part part_of(const struct bins *bins, const struct bin_sums *sums, size_t first, size_t end)
{
    assert(first <= end && end <= bins->count);
    const struct bin_sums total = bins_sum(sums, first, end);
    const double length = (double)bins_length(bins, first, end), mean = total.deviation / length;
    return (struct part){length, mean, total.square / length - mean * mean};
}

struct noise noise_from_tau_int(const struct dynamics *dynamics, size_t index)
{
    const struct column_dynamics *column = &dynamics->columns[index];
    const double length = (double)dynamics->bins.length, variance = column->summary.variance;
    const double error = dynamics_mean_error(dynamics, index);
    if (isnan(error))
        return (struct noise){0};
    /* A sum over the lags -W to W has the relative variance 2 (2W + 1) / N, which is 2 / dof. */
    return (struct noise){error * error * length / variance, variance,
                          length / (double)(2 * column->tau_int.window + 1)};
}

/* Sums over the stretches' residuals from their lines. Each residual is multiplied by the root of
 * its stretch's length, so that replicas of any length can be pooled. */
struct residuals {
    double count, lines;
    double squares;
    double neighbours; /* products of each with the one before */
};

static void add_residuals(const struct bins *bins, const struct bin_sums *sums, size_t first,
                          size_t end, struct residuals *residuals)
{
    const size_t count = MIN(end - first, MAX_STRETCHES);
    if (count < MIN_STRETCHES)
        return;
    double times[MAX_STRETCHES], means[MAX_STRETCHES], lengths[MAX_STRETCHES], start = 0;
    for (size_t i = 0; i < count; i++) {
        const struct part stretch = part_of(bins, sums, first + i * (end - first) / count,
                                            first + (i + 1) * (end - first) / count);
        times[i] = start + stretch.length / 2;
        means[i] = stretch.mean;
        start += lengths[i] = stretch.length;
    }
    double intercept, slope, unused[4], previous = 0;
    gsl_fit_wlinear(times, 1, lengths, 1, means, 1, count, &intercept, &slope, &unused[0],
                    &unused[1], &unused[2], &unused[3]);
    for (size_t i = 0; i < count; i++) {
        const double residual = (means[i] - intercept - slope * times[i]) * sqrt(lengths[i]);
        residuals->squares += residual * residual;
        residuals->neighbours += residual * previous;
        previous = residual;
    }
    residuals->count += (double)count;
    residuals->lines++;
}

struct noise noise_from_halves(const struct dynamics *dynamics, size_t index, enum half which)
{
    const struct bins *bins = &dynamics->bins;
    const struct column_summary *summary = &dynamics->columns[index].summary;
    const double least = ROUNDING * summary->variance;
    struct residuals residuals = {.squares = least};
    double length = 0, squares = 0, replicas = 0;
    for (size_t first = 0, end; first < bins->count; first = end, replicas++) {
        end = bins_replica_end(bins, first);
        /* A middle bin belongs to both halves, so neither is empty. */
        const size_t from = which == FIRST_HALF ? first : (first + end) / 2;
        const size_t to = which == FIRST_HALF ? (first + end + 1) / 2 : end;
        const struct part half = part_of(bins, summary->sums, from, to);
        length += half.length;
        squares += half.length * half.variance;
        add_residuals(bins, summary->sums, from, to, &residuals);
    }
    const double variance = fmax(squares / length, least);
    if (residuals.lines == 0) /* Very short replicas count as one sample each. */
        return (struct noise){(double)bins->length / replicas, variance,
                              length - replicas >= MIN_DOF ? length - replicas : 0};

    /* The stretches are taken to form an AR(1) process, whose 2 tau is (1 + rho) / (1 - rho).
     * Fitting a line to n of them lowers the measured rho by about (2 + 4 rho) / n. */
    double rho = residuals.neighbours / residuals.squares;
    rho = fmin(fmax(rho + (2 + 4 * rho) * residuals.lines / residuals.count, 0), MAX_RHO);
    const double dof = residuals.count - 2 * residuals.lines, twice_tau = (1 + rho) / (1 - rho);
    /* The scatter has the relative variance 2 / dof, and the factor for rho about as much again.
     * Only one stretch in 2 tau is independent. */
    return (struct noise){residuals.squares / dof * twice_tau / variance, variance,
                          fmax(dof / twice_tau / 2, MIN_DOF)};
}

double noise_of_mean(const struct noise *noise, const struct part *part)
{
    return noise->twice_tau * fmax(noise->variance, part->variance) / part->length;
}

double noise_level(const struct noise *noise, double chi2, size_t dof)
{
    assert(noise->dof > 0);
    if (dof == 0 || !(chi2 > 0))
        return 1;
    return isinf(chi2) ? 0 : gsl_cdf_fdist_Q(chi2 / (double)dof, (double)dof, noise->dof);
}
