#include "engine/analysis/statistics/series/dynamics.h"

#include <stdlib.h>

#include "engine/analysis/statistics/series/autocorrelation.h"
#include "engine/analysis/statistics/series/fourier.h"
#include "engine/analysis/statistics/series/tail.h"

enum {
    MIN_LAGS = 256,
    MAX_LAGS = 1 << 20,
    MIN_GROUPS = 16,
    GROUP_TAUS = 30, /* groups this long underestimate an error by 2% */
    /* In fewer, subtracting the mean closes the window whatever the true tau_int is. */
    MIN_WINDOWS = 8,
    MIN_SAMPLES = 50,
};

/* From the scatter of a few long stretches. It only sets how many lags to try first. */
static double rough_tau(const struct bins *bins, const struct column_summary *summary)
{
    const size_t groups = MIN(bins->count, 64);
    double scatter = 0;
    for (size_t i = 0; i < groups; i++) {
        double sum =
            bins_sum(summary->sums, i * bins->count / groups, (i + 1) * bins->count / groups)
                .deviation;
        scatter += sum * sum;
    }
    return scatter / (2 * summary->variance * (double)bins->length);
}

/* Up to half a replica, a constant rho adds to tau_int just what it adds to the error. */
static size_t widest_window(uint64_t length, uint64_t longest_replica)
{
    return MIN(MIN(length / MIN_WINDOWS, longest_replica / 2), MAX_LAGS / 2);
}

/* The share of a sum of rho over the window that subtracting the mean leaves. */
static double share_kept(size_t window, uint64_t length)
{
    return 1 - (double)(2 * window + 1) / (double)length;
}

/* The paper's window is too short for that share to matter, but a widened one is not. */
static void widen(struct tau_int *tau, const double *rho, size_t window, uint64_t length)
{
    const double before = tau->estimate.value;
    double sum = 0.5;
    for (size_t lag = 1; lag <= window; lag++)
        sum += rho[lag];
    sum /= share_kept(window, length);
    if (sum > before)
        *tau = (struct tau_int){{sum, NAN}, window, sum + (tau->envelope - before), tau->tail_time};
}

/* Widens the window for as long as a tail shows beyond it. Returns how many lags that takes. If
 * the column has fewer, *tau is unfinished. */
static size_t follow_tails(const struct column_dynamics *column, const struct tail_source *source,
                           struct tau_int *tau)
{
    const size_t widest = widest_window(source->length, source->longest_replica);
    for (size_t searched = 0; searched < tau->window;) {
        searched = tau->window;
        if (tail_reach(source, searched) > column->lag_count)
            break;
        const struct tail tail = tail_find(source, tau);
        if (tail.time == 0)
            break;
        tau->tail_time = tail.time;
        const size_t window = (size_t)fmin(tail_window(tail, tau, source->length), (double)widest);
        if (tail_reach(source, window) > column->lag_count)
            return tail_reach(source, window);
        if (window > searched)
            widen(tau, column->rho, window, source->length);
    }
    return tail_reach(source, tau->window);
}

/* Returns how many lags the column needs. With no more than it has, its tau_int is settled. */
static size_t settle(struct column_dynamics *column, const struct series *series,
                     const struct bins *bins, double window_factor)
{
    const uint64_t length = bins->length;
    struct tau_int tau;
    if (!tau_int_estimate(column->rho, column->lag_count, length, window_factor, &tau))
        return 4 * column->lag_count;
    const bool is_sound = tau.window * MIN_WINDOWS <= length && length >= MIN_SAMPLES;
    const struct tail_source source = {column->rho, length, series_longest_replica(series), bins,
                                       &column->summary};
    /* Whoever asks for a shorter window means to leave the tail out. */
    const bool looks_further = is_sound && window_factor >= DEFAULT_WINDOW_FACTOR;
    const size_t for_tails = looks_further ? follow_tails(column, &source, &tau) : 0,
                 for_fits = (size_t)ceil(fmax(TAU_EXP_REACH * tau.estimate.value, 0)) + 2;
    if (is_sound && for_fits <= column->lag_count)
        column->tau_int = tau;
    const struct bands bands = modes_bands(&tau, widest_window(length, source.longest_replica));
    return MAX(MAX(for_tails, for_fits), bands.edges[bands.count] + 1);
}

static bool find_windows(const struct series *series, double window_factor,
                         struct dynamics *dynamics, struct error *error)
{
    const size_t count = dynamics->column_count;
    const uint64_t length = dynamics->bins.length;
    const size_t limit =
        MIN(power_of_two_from(MIN(length / 2, series_longest_replica(series)) + 8), MAX_LAGS);
    double **rho = allocate(count, sizeof *rho), *means = allocate(count, sizeof *means), tau = 0;
    bool *open = allocate(count, sizeof *open), any_open = false, ok = true;
    for (size_t i = 0; i < count; i++) {
        const struct column_summary *summary = &dynamics->columns[i].summary;
        means[i] = summary->mean;
        any_open |= open[i] = summary->variance > 0;
        tau = open[i] ? fmax(tau, rough_tau(&dynamics->bins, summary)) : tau;
    }
    /* Twice the window, with a margin for the roughness of tau. */
    size_t wanted = (size_t)(2.5 * fmax(window_factor, TAU_EXP_REACH) * tau);
    while (ok && any_open) {
        const size_t lags = MIN(power_of_two_from(MAX(wanted, MIN_LAGS)), limit);
        for (size_t i = 0; i < count; i++) {
            struct column_dynamics *column = &dynamics->columns[i];
            rho[i] = NULL;
            if (open[i]) {
                free(column->rho);
                rho[i] = column->rho = calloc(lags, sizeof(double));
                column->lag_count = lags;
                column->tau_int = NO_TAU_INT;
                ok = ok && column->rho;
            }
        }
        ok =
            ok ? autocorrelation_compute(series, means, lags, rho, error) : series_no_memory(error);
        any_open = false;
        for (size_t i = 0; ok && i < count; i++) {
            const size_t needed =
                open[i] ? settle(&dynamics->columns[i], series, &dynamics->bins, window_factor) : 0;
            any_open |= open[i] = needed > lags && lags < limit;
            wanted = MAX(wanted, needed);
        }
    }
    free(open);
    free(means);
    free(rho);
    return ok;
}

double dynamics_covers(const struct dynamics *dynamics, size_t column)
{
    const struct tau_int *tau = &dynamics->columns[column].tau_int;
    return tau->window > 0 ? (double)dynamics->bins.length / fmax(tau_int_memory(tau), 0.5) : 0;
}

size_t dynamics_group_count(const struct dynamics *dynamics, size_t column)
{
    double tau = fmax(tau_int_memory(&dynamics->columns[column].tau_int), 0.5);
    double fitting = fmin((double)dynamics->bins.length / (GROUP_TAUS * tau), MAX_JACKKNIFE_GROUPS);
    return MIN(MAX((size_t)fitting, MIN_GROUPS), dynamics->bins.count);
}

struct bin_sums dynamics_leave_out(const struct dynamics *dynamics, size_t column, size_t group,
                                   size_t group_count)
{
    assert(column < dynamics->column_count && group < group_count);
    const struct bins *bins = &dynamics->bins;
    const struct bin_sums *sums = dynamics->columns[column].summary.sums;
    const size_t first = bins_group_start(bins, group, group_count),
                 end = bins_group_start(bins, group + 1, group_count);
    const struct bin_sums a = bins_sum(sums, 0, first), b = bins_sum(sums, end, bins->count);
    const double length = (double)(bins->length - bins_length(bins, first, end));
    return (struct bin_sums){(a.deviation + b.deviation) / length, (a.square + b.square) / length,
                             (a.lag_1 + b.lag_1) / length, (a.window + b.window) / length};
}

static double exponential_tau_int(double rho_1)
{
    return (1 + rho_1) / (1 - rho_1) / 2;
}

/* The usual formula, tau sqrt(2 (2W + 1) / N), holds for W >> tau and is a quarter too large at
 * W = 6 tau. A jackknife is right at any W, and assumes no Gaussian process. */
static void add_errors(struct dynamics *dynamics, size_t index)
{
    struct column_dynamics *column = &dynamics->columns[index];
    const size_t groups = dynamics_group_count(dynamics, index);
    double taus[MAX_JACKKNIFE_GROUPS], bounds[MAX_JACKKNIFE_GROUPS];
    for (size_t group = 0; group < groups; group++) {
        struct bin_sums rest = dynamics_leave_out(dynamics, index, group, groups);
        taus[group] = rest.window / rest.square;
        bounds[group] = exponential_tau_int(rest.lag_1 / rest.square);
    }
    column->tau_int.estimate.error = jackknife_error(taus, groups);
    if (column->tau_int.tail_time > 0)
        column->tau_int.estimate.error /= share_kept(column->tau_int.window, dynamics->bins.length);
    column->rho_1_bound =
        (struct estimate){exponential_tau_int(column->rho[1]), jackknife_error(bounds, groups)};
    if (column->tau_int.estimate.value <= 0)
        column->tau_int.estimate = NO_ESTIMATE;
}

double dynamics_mean_error(const struct dynamics *dynamics, size_t index)
{
    const struct column_dynamics *column = &dynamics->columns[index];
    if (column->tau_int.window == 0)
        return NAN;
    /* The variance of the mean is 2 tau_int / N times that of one sample, (4.7c). */
    if (column->tau_int.estimate.value > 0 && !tau_int_oscillates(&column->tau_int))
        return sqrt(2 * column->tau_int.estimate.value * column->summary.variance /
                    (double)dynamics->bins.length);
    /* Otherwise tau_int is a small difference of large terms, and too noisy to use. */
    const size_t groups = dynamics_group_count(dynamics, index);
    double means[MAX_JACKKNIFE_GROUPS];
    for (size_t group = 0; group < groups; group++)
        means[group] = dynamics_leave_out(dynamics, index, group, groups).deviation;
    return jackknife_error(means, groups);
}

/* How far the mean of rho over each band moves as a group is left out, and after them tau_int. */
static void shifts_without(const struct dynamics *dynamics, const struct band_sums *total,
                           size_t group, size_t groups, double shifts[MAX_BANDS + 1])
{
    const struct bins *bins = &dynamics->bins;
    const struct banded_column *banded = &dynamics->banded;
    const struct bin_sums *sums = dynamics->columns[banded->index].summary.sums;
    const size_t first = bins_group_start(bins, group, groups),
                 end = bins_group_start(bins, group + 1, groups);
    const struct bin_sums whole = bins_sum(sums, 0, bins->count), part = bins_sum(sums, first, end);
    const double rest = whole.square - part.square, share = part.square / whole.square;
    for (size_t band = 0; band < banded->bands.count; band++) {
        double products = 0;
        for (size_t bin = first; bin < end; bin++)
            products += banded->sums[bin].of[band];
        shifts[band] =
            (share * total->of[band] - products) / rest / (double)band_width(&banded->bands, band);
    }
    shifts[MAX_BANDS] = (share * whole.window - part.window) / rest;
}

bool dynamics_tau_exp(const struct dynamics *dynamics, struct tau_exp *out)
{
    const struct banded_column *banded = &dynamics->banded;
    const struct column_dynamics *column = &dynamics->columns[banded->index];
    const size_t count = banded->bands.count;
    *out = NO_TAU_EXP;
    if (count == 0)
        return true;
    struct band_sums total = {0};
    for (size_t bin = 0; bin < dynamics->bins.count; bin++)
        for (size_t band = 0; band < count; band++)
            total.of[band] += banded->sums[bin].of[band];
    const size_t groups = dynamics_group_count(dynamics, banded->index);
    const double factor = (double)(groups - 1) / (double)groups;
    struct band_noise noise = {0};
    for (size_t group = 0; group < groups; group++) {
        double shifts[MAX_BANDS + 1];
        shifts_without(dynamics, &total, group, groups, shifts);
        for (size_t i = 0; i < count; i++) {
            noise.with_tau_int[i] += factor * shifts[i] * shifts[MAX_BANDS];
            for (size_t j = 0; j < count; j++)
                noise.covariance[i][j] += factor * shifts[i] * shifts[j];
        }
    }
    return modes_fit(column->rho, dynamics->bins.length, &column->tau_int, &banded->bands, &noise,
                     out);
}

bool dynamics_analyse(const struct series *series, double window_factor, size_t banded,
                      struct dynamics *out, struct error *error)
{
    const size_t count = series->column_count;
    *out =
        (struct dynamics){.column_count = count, .columns = allocate(count, sizeof *out->columns)};
    struct column_summary **summaries = allocate(count, sizeof(struct column_summary *));
    size_t *windows = allocate(count, sizeof *windows);
    for (size_t i = 0; i < count; i++) {
        summaries[i] = &out->columns[i].summary;
        out->columns[i].tau_int = NO_TAU_INT;
        out->columns[i].rho_1_bound = NO_ESTIMATE;
    }
    bool ok = bins_cut(series, &out->bins, error) &&
              bins_summarise(series, &out->bins, summaries, error) &&
              find_windows(series, window_factor, out, error);
    for (size_t i = 0; i < count; i++)
        windows[i] = out->columns[i].tau_int.window;
    const size_t widest = widest_window(out->bins.length, series_longest_replica(series));
    out->banded =
        (struct banded_column){banded, .bands = modes_bands(&out->columns[banded].tau_int, widest)};
    ok = ok && bins_add_lags(series, &out->bins, summaries, windows, &out->banded, error);
    for (size_t i = 0; ok && i < count; i++)
        if (windows[i] > 0)
            add_errors(out, i);
    free(windows);
    free(summaries);
    if (!ok)
        dynamics_release(out);
    return ok;
}

void dynamics_release(struct dynamics *dynamics)
{
    for (size_t i = 0; i < dynamics->column_count; i++) {
        free(dynamics->columns[i].summary.sums);
        free(dynamics->columns[i].summary.ranges);
        free(dynamics->columns[i].rho);
    }
    free(dynamics->columns);
    free(dynamics->banded.sums);
    free(dynamics->bins.items);
}
