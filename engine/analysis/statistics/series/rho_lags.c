#include "engine/analysis/statistics/series/rho_lags.h"

#include <stdlib.h>

#include "engine/analysis/statistics/series/autocorrelation.h"
#include "engine/analysis/statistics/series/fourier.h"
#include "engine/base/memory.h"

struct rho_lags rho_lags_create(size_t count)
{
    double *values = allocate(3 * count, sizeof *values);
    for (size_t i = 0; i < 3 * count; i++)
        values[i] = NAN;
    return (struct rho_lags){count, values, values + count, values + 2 * count};
}

void rho_lags_release(struct rho_lags *lags)
{
    free(lags->rho);
}

/* To the window and the end of the fits, but never less than a few lags. */
static size_t lags_to_show(const struct column_dynamics *column)
{
    const struct tau_int *tau = &column->tau_int;
    const double wanted =
        tau->window ? fmax((double)MAX(tau->window, 10), TAU_EXP_REACH * tau->estimate.value + 1)
                    : 1000;
    size_t count = 0;
    while ((double)count <= wanted && count < column->lag_count && !isnan(column->rho[count]))
        count++;
    return count;
}

static double fitted_at(const struct tau_exp *tau_exp, size_t lag)
{
    if (tau_exp->preferred < 0)
        return NAN;
    const struct tau_exp_fit *fit = &tau_exp->fits[tau_exp->preferred];
    return lag >= fit->t_min && lag <= fit->t_max
               ? fit->amplitude * exp(-(double)lag / fit->tau.value)
               : NAN;
}

/* One group of bins as a series, with a replica for each replica that it touches. */
struct stretch {
    const struct series *whole;
    const struct bin *first;
};

static bool read_stretch(void *context, size_t replica, uint64_t start, size_t count,
                         double *const *columns, struct error *error)
{
    const struct stretch *stretch = context;
    return stretch->whole->read(stretch->whole->context, stretch->first->replica + replica,
                                start + (replica == 0 ? stretch->first->start : 0), count, columns,
                                error);
}

static bool rho_of_bins(const struct series *whole, const struct bin *first, const struct bin *end,
                        double mean, size_t lag_count, double *rho, struct error *error)
{
    const size_t replicas = end[-1].replica - first->replica + 1;
    uint64_t *lengths = calloc(replicas, sizeof *lengths);
    if (!lengths)
        return series_no_memory(error);
    for (const struct bin *bin = first; bin < end; bin++)
        lengths[bin->replica - first->replica] += bin->count;
    const struct series series = {1, replicas, lengths, read_stretch,
                                  &(struct stretch){whole, first}};
    bool ok = autocorrelation_compute(&series, &mean, lag_count, &rho, error);
    free(lengths);
    return ok;
}

/* The errors of rho(t), from its scatter between G groups of bins. With each group's share s of
 * the variance, error^2 = G / (G - 1) sum of s^2 (rho_group - rho)^2. Bartlett's formula would
 * assume a Gaussian process, which understates them at short lags on small lattices. */
static bool rho_errors(const struct series *series, const struct dynamics *dynamics, size_t count,
                       double *out, struct error *error)
{
    const struct column_dynamics *column = dynamics->columns;
    assert(dynamics->column_count == 1 && column->tau_int.window > 0 && count <= column->lag_count);
    const struct bins *bins = &dynamics->bins;
    const size_t groups = dynamics_group_count(dynamics, 0),
                 lag_count = power_of_two_from(MAX(count, 256));
    const double total = column->summary.variance * (double)bins->length;
    double *rho = calloc(lag_count, sizeof *rho), *squares = calloc(lag_count, sizeof *squares);
    bool ok = (rho && squares) || series_no_memory(error);
    for (size_t group = 0; ok && group < groups; group++) {
        const size_t first = bins_group_start(bins, group, groups),
                     end = bins_group_start(bins, group + 1, groups);
        const double share = bins_sum(column->summary.sums, first, end).square / total;
        ok = rho_of_bins(series, bins->items + first, bins->items + end, column->summary.mean,
                         lag_count, rho, error);
        for (size_t lag = 0; ok && share > 0 && lag < count; lag++)
            squares[lag] += pow(share * (rho[lag] - column->rho[lag]), 2);
    }
    for (size_t lag = 0; ok && lag < count; lag++)
        out[lag] = sqrt(squares[lag] * (double)groups / (double)(groups - 1));
    free(squares);
    free(rho);
    return ok;
}

bool rho_lags_take(const struct series *series, const struct dynamics *dynamics,
                   const struct tau_exp *tau_exp, struct rho_lags *out, struct error *error)
{
    const struct column_dynamics *column = dynamics->columns;
    *out = rho_lags_create(lags_to_show(column));
    for (size_t lag = 0; lag < out->count; lag++) {
        out->rho[lag] = column->rho[lag];
        out->fitted[lag] = fitted_at(tau_exp, lag);
    }
    return column->tau_int.window == 0 ||
           rho_errors(series, dynamics, out->count, out->error, error);
}
