#include "engine/analysis/statistics/series/diagnosis.h"

#include <assert.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>
#include <inttypes.h>

#include "engine/analysis/statistics/series/outlier.h"
#include "engine/base/memory.h"

/* A rho that comes back to this after reaching 0 is periodic. */
#define REVIVED_RHO 0.9

/* The confidence level of the tests of equilibrium. A job makes some fifty of them, on several
 * columns, and a healthy job should fail one about once in 10,000 times. */
#define EQUILIBRIUM_LEVEL 2e-6

/* A series that is too short for its tau_int is suspect already, so less evidence is asked for.
 * The columns of a job share this level between them. */
#define EQUILIBRIUM_LEVEL_IF_SHORT 5e-5

/* A start is far if it lies this many times as far out as any bin past the first quarter. A series
 * that is too short for a tau_int may be a random walk, which needs the wider margin. */
enum { FAR_START = 3, FAR_START_OF_WALK = 8 };

/* A half of a replica is cut into stretches, whose scatter gives a noise without tau_int. */
enum { MIN_STRETCHES = 8, MAX_STRETCHES = 48, MIN_DOF = 6 };

/* Stretches that are correlated more strongly than this cannot be told from a random walk. */
#define MAX_RHO 0.97

/* Scatter below this share of the column's variance is rounding. */
#define LEAST_SCATTER 1e-12

/* Whether rho swings without dying out. Either it goes clearly negative and no window closes, as
 * for 0, 1, 0, 1, or it comes back to nearly 1, as for a pulse at every tenth step. */
static bool is_periodic(const struct bins *bins, const struct column_dynamics *column)
{
    /* Further out there are few pairs, and subtracting the mean alone makes rho negative. */
    const uint64_t last = bins->length / (bins->items[bins->count - 1].replica + 1) / 4;
    double squares = 1;
    bool reached_zero = false;
    for (size_t lag = 1; lag <= last && lag < column->lag_count; lag++) {
        const double rho = column->rho[lag];
        if (rho_is_clear(rho, squares, bins->length) &&
            (rho < 0 ? column->tau_int.window == 0 : reached_zero && rho > REVIVED_RHO))
            return true;
        reached_zero |= rho <= 0;
        squares += 2 * rho * rho;
    }
    return false;
}

void diagnose_tau_int(const struct dynamics *dynamics, size_t index, const char *name,
                      struct doubts *doubts)
{
    assert(index < dynamics->column_count);
    const struct column_dynamics *column = &dynamics->columns[index];
    const uint64_t length = dynamics->bins.length;
    if (!column->rho && length > 1) {
        doubt_add(doubts, WARNING_CONSTANT_SERIES,
                  "%s never changes in %" PRIu64 " samples, so it has no error bar and no "
                  "autocorrelation time",
                  name, length);
        return;
    }
    if (column->rho && is_periodic(&dynamics->bins, column)) {
        doubt_add(doubts, WARNING_ANTICORRELATED,
                  "the autocorrelation of %s swings to and fro without dying out, as that of a "
                  "periodic series does, so it has no meaningful error or tau_int",
                  name);
        return;
    }
    const bool oscillates = column->tau_int.window > 0 && tau_int_oscillates(&column->tau_int);
    if (oscillates)
        doubt_add(doubts, WARNING_ANTICORRELATED,
                  "the autocorrelation of %s goes negative, so its window follows the sum of "
                  "|rho|, and its tau_int is a small and noisy difference",
                  name);
    if (isnan(column->tau_int.estimate.value) && !oscillates)
        doubt_add(doubts, WARNING_SHORT_RUN,
                  "%" PRIu64 " samples are too few to show the autocorrelation of %s dying out, "
                  "so it has no tau_int; %s",
                  length, name, dynamics_remedy(dynamics));
    else if (dynamics_covers(dynamics, index) >= TAUS_FOR_TAU_INT)
        return;
    else if (column->tau_int.tail_time > column->tau_int.envelope)
        doubt_add(doubts, WARNING_SHORT_RUN,
                  "%s has a slow mode that lasts about %.0f samples, and covers only %.0f such "
                  "times; under %d, error bars and tau_int are rough and may be too small, so %s",
                  name, column->tau_int.tail_time, dynamics_covers(dynamics, index),
                  TAUS_FOR_TAU_INT, dynamics_remedy(dynamics));
    else
        doubt_add(doubts, WARNING_SHORT_RUN,
                  "%s covers only %.0f autocorrelation times; under %d, error bars and tau_int "
                  "may be too small, so %s",
                  name, dynamics_covers(dynamics, index), TAUS_FOR_TAU_INT,
                  dynamics_remedy(dynamics));
}

/* Some consecutive bins of one column, taken together. */
struct part {
    double length;
    double mean;     /* measured from the mean of the whole column */
    double variance; /* about its own mean */
};

/* How far the means of parts may differ by chance. A mean of n samples has the variance
 * twice_tau * variance / n. */
struct noise {
    double twice_tau;
    double variance;
    double dof; /* the degrees of freedom of this estimate, or 0 if there is none */
};

enum half { FIRST_HALF, SECOND_HALF };

/* Bins [first, end). An empty part has no mean and no variance: they are NAN. */
static struct part part_of(const struct bins *bins, const struct bin_sums *sums, size_t first,
                           size_t end)
{
    assert(first <= end && end <= bins->count);
    const struct bin_sums total = bins_sum(sums, first, end);
    const double length = (double)bins_length(bins, first, end), mean = total.deviation / length;
    return (struct part){length, mean, total.square / length - mean * mean};
}

/* From the column's tau_int. This is the better estimate for a sound series, but a strong drift or
 * a shifted replica inflates it, and so hides itself. */
static struct noise noise_from_tau_int(const struct dynamics *dynamics, size_t index)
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

/* From the scatter about a straight line within one half of each replica. It needs no tau_int, and
 * is not changed by a steady drift, a shifted replica, or a bad start or jump in the other half. */
static struct noise noise_from_halves(const struct dynamics *dynamics, size_t index,
                                      enum half which)
{
    const struct bins *bins = &dynamics->bins;
    const struct column_summary *summary = &dynamics->columns[index].summary;
    const double least = LEAST_SCATTER * summary->variance;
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

/* The variance of a part's mean. A part that scatters more than the rest is allowed more noise, so
 * that a few rare excitations within it do not count as a shift. */
static double noise_of_mean(const struct noise *noise, const struct part *part)
{
    return noise->twice_tau * fmax(noise->variance, part->variance) / part->length;
}

/* The chance of a larger chi2, allowing for the uncertainty of the noise that it was divided by.
 * It is 1 where chi2 is NAN or not positive, or `dof` is 0. */
static double noise_level(const struct noise *noise, double chi2, size_t dof)
{
    assert(noise->dof > 0);
    if (dof == 0 || !(chi2 > 0))
        return 1;
    return isinf(chi2) ? 0 : gsl_cdf_fdist_Q(chi2 / (double)dof, (double)dof, noise->dof);
}

struct tested_column {
    const struct bins *bins;
    const struct bin_sums *sums;
    const char *name;
    const char *remedy;
    struct doubts *doubts;
};

/* Compares the first 1/`parts` of each replica with its second half. The differences are tested in
 * their sum, which shows a weak common drift, and in their squares, in which no signs cancel. */
static void check_drift(const struct tested_column *column, const struct noise *noise, double level,
                        size_t parts)
{
    const struct bins *bins = column->bins;
    double sum = 0, weight = 0, chi2 = 0, largest = 0;
    size_t replicas = 0, worst = 0;
    for (size_t first = 0, end; first < bins->count; first = end) {
        end = bins_replica_end(bins, first);
        if (end - first < parts)
            continue;
        const struct part early = part_of(bins, column->sums, first, first + (end - first) / parts);
        const struct part late = part_of(bins, column->sums, (first + end) / 2, end);
        const double variance = noise_of_mean(noise, &early) + noise_of_mean(noise, &late);
        const double change = early.mean - late.mean, square = change * change / variance;
        sum += early.length * change;
        weight += early.length * early.length * variance;
        chi2 += square;
        replicas++;
        if (square > largest) {
            largest = square;
            worst = bins->items[first].replica;
        }
    }
    if (noise_level(noise, sum * sum / weight, 1) < level)
        doubt_add(column->doubts, WARNING_DRIFT,
                  "%s drifts: its first 1/%zu differs from its second half by %.3g sigma; "
                  "discard more at the start, or %s",
                  column->name, parts, fabs(sum) / sqrt(weight), column->remedy);
    else if (noise_level(noise, chi2, replicas) < level)
        doubt_add(column->doubts, WARNING_DRIFT,
                  "%s drifts, but not alike in all replicas: the first 1/%zu of replica %zu "
                  "differs from its second half by %.3g sigma; discard more at the start, or %s",
                  column->name, parts, worst, sqrt(largest), column->remedy);
}

static void check_replicas(const struct tested_column *column, const struct noise *noise,
                           double level)
{
    const struct bins *bins = column->bins;
    double chi2 = 0, sum = 0, weight = 0;
    size_t replicas = 0;
    for (size_t first = 0, end; first < bins->count; first = end, replicas++) {
        end = bins_replica_end(bins, first);
        const struct part replica = part_of(bins, column->sums, first, end);
        const double variance = noise_of_mean(noise, &replica);
        chi2 += replica.mean * replica.mean / variance;
        sum += replica.mean / variance;
        weight += 1 / variance;
    }
    chi2 -= sum * sum / weight; /* It is now measured from the weighted mean. */
    if (noise_level(noise, chi2, replicas - 1) < level)
        doubt_add(column->doubts, WARNING_REPLICAS_DISAGREE,
                  "the %zu replicas disagree on %s (chi2 = %.3g), so they do not sample the same "
                  "distribution and the error bars are too small",
                  replicas, column->name, chi2);
}

static void check_parts(const struct tested_column *column, struct noise noise, double level)
{
    if (noise.dof == 0)
        return;
    for (size_t parts = 2; parts <= 32; parts *= 4)
        check_drift(column, &noise, level, parts);
    check_replicas(column, &noise, level);
}

/* How far one bin's mean lies from `centre`. */
static double distance_of(const struct tested_column *column, size_t bin, double centre)
{
    return fabs(part_of(column->bins, column->sums, bin, bin + 1).mean - centre);
}

/* A steep relaxation raises the noise of the early part so much that check_drift misses it. It is
 * told from a rare excitation by its place: the very first bin, in half of the replicas or more. */
static void check_start(const struct tested_column *column, double margin)
{
    enum { MIN_LATE_BINS = 16 };
    const struct bins *bins = column->bins;
    double reach = 0;
    size_t late_bins = 0, replicas = 0, far = 0;
    for (size_t first = 0, end; first < bins->count; first = end) {
        end = bins_replica_end(bins, first);
        const double centre = part_of(bins, column->sums, (first + end) / 2, end).mean;
        for (size_t bin = first + (end - first + 2) / 4; bin < end; bin++)
            reach = fmax(reach, distance_of(column, bin, centre));
        late_bins += end - (first + end) / 2 - 1;
    }
    for (size_t first = 0, end; first < bins->count; first = end, replicas++) {
        end = bins_replica_end(bins, first);
        const double centre = part_of(bins, column->sums, (first + end) / 2, end).mean;
        const double distance = distance_of(column, first, centre);
        /* The second condition keeps rounding from counting where all else is constant. */
        far += distance > margin * reach && distance > 1e-6 * fabs(centre);
    }
    if (late_bins >= MIN_LATE_BINS && 2 * far >= replicas)
        doubt_add(column->doubts, WARNING_DRIFT,
                  "%s drifts: it starts far outside the range that it keeps to later; "
                  "discard more at the start as thermalization",
                  column->name);
}

void diagnose_equilibrium(const struct dynamics *dynamics, size_t index, const char *name,
                          struct doubts *doubts)
{
    const struct column_dynamics *column = &dynamics->columns[index];
    if (!(column->summary.variance > 0))
        return;
    const struct tested_column tested = {&dynamics->bins, column->summary.sums, name,
                                         dynamics_remedy(dynamics), doubts};
    check_parts(&tested, noise_from_tau_int(dynamics, index), EQUILIBRIUM_LEVEL);
    /* A drift or a shift that hides in the tau_int that it inflates makes the series look short,
     * or passes for a slow mode. */
    if (dynamics_covers(dynamics, index) < TAUS_FOR_TAU_INT || column->tau_int.tail_time > 0) {
        const double level = EQUILIBRIUM_LEVEL_IF_SHORT / (double)dynamics->column_count;
        check_parts(&tested, noise_from_halves(dynamics, index, SECOND_HALF), level);
        check_parts(&tested, noise_from_halves(dynamics, index, FIRST_HALF), level);
    }
    check_start(&tested, column->tau_int.window > 0 ? FAR_START : FAR_START_OF_WALK);
    diagnose_outliers(dynamics, index, OUTLIERS_AT_START, name, doubts);
}

bool diagnose_tau_exp(const struct dynamics *dynamics, const char *name, bool with_scan,
                      struct tau_exp *out, struct doubts *doubts)
{
    const struct column_dynamics *column = &dynamics->columns[dynamics->banded.index];
    const double tau_int = column->tau_int.estimate.value;
    if (!dynamics_tau_exp(dynamics, out) ||
        (with_scan && !tau_exp_scan(column->rho, dynamics->bins.length, tau_int, out))) {
        *out = NO_TAU_EXP;
        doubt_about(doubts, TAU_EXP, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: there is not enough memory to fit it", name);
        return false;
    }
    if (isnan(tau_int))
        return true;
    const bool decays = dynamics->banded.bands.count > 0;
    const double covered = (double)dynamics->bins.length / fmax(tau_int, column->tau_int.tail_time);
    if (decays && covered < TAUS_FOR_TAU_EXP)
        doubt_about(doubts, TAU_EXP, WARNING_SHORT_RUN_TAU_EXP,
                    "%s covers %.0f autocorrelation times; under %d, tau_exp may miss a slow mode. "
                    "No other number is affected",
                    name, covered, TAUS_FOR_TAU_EXP);
    if (!decays)
        doubt_about(doubts, TAU_EXP, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: its autocorrelation shows no positive tail to fit", name);
    else if (out->preferred < 0)
        doubt_about(
            doubts, TAU_EXP, WARNING_NO_TAU_EXP,
            "%s has no tau_exp: its autocorrelation sinks into its noise before the slowest "
            "mode can be told from the faster ones",
            name);
    else if (out->fits[out->preferred].level < POOR_LEVEL)
        doubt_raise(doubts, POOR_TAU_EXP,
                    "the best fit for the tau_exp of %s has a confidence level of only %.2g. No "
                    "other number is affected",
                    name, out->fits[out->preferred].level);
    return true;
}
