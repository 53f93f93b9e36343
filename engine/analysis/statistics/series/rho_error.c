#include "engine/analysis/statistics/series/rho_error.h"

#include <stdlib.h>

#include "engine/analysis/statistics/series/autocorrelation.h"
#include "engine/analysis/statistics/series/fourier.h"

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

bool rho_errors(const struct series *series, const struct dynamics *dynamics, size_t count,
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
        const size_t first = group * bins->count / groups, end = (group + 1) * bins->count / groups;
        /* rho is the mean of the groups', each weighted by its share of the variance. */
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
