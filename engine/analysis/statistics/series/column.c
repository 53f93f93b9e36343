#include "engine/analysis/statistics/series/column.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/analysis/statistics/series/outlier.h"
#include "engine/analysis/statistics/series/repeats.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"

struct held_column {
    const double **replicas;
    int exponent; /* values are scaled by a power of two, so that no square overflows */
};

static bool read_rows(void *context, size_t replica, uint64_t start, size_t count,
                      double *const *columns, struct error *error)
{
    const struct held_column *held = context;
    const double scale = ldexp(1, -held->exponent);
    for (size_t i = 0; i < count; i++)
        columns[0][i] = held->replicas[replica][start + i] * scale;
    return abandon_check(error);
}

static int exponent_of(const struct samples *samples)
{
    double largest = 0x1p-1000;
    for (size_t i = 0; i < samples->count; i++)
        largest = MAX(largest, fabs(samples->values[i]));
    return MIN(ilogb(largest), 1000);
}

static bool analyse(const struct series *series, const struct samples *samples, int exponent,
                    double window_factor, struct column_analysis *out, struct rho_lags *lags,
                    struct error *error)
{
    static const char name[] = "the series";
    struct dynamics dynamics;
    if (!dynamics_analyse(series, window_factor, 0, &dynamics, error))
        return false;
    out->mean = (struct estimate){ldexp(dynamics.columns[0].summary.mean, exponent),
                                  ldexp(dynamics_mean_error(&dynamics, 0), exponent)};
    out->tau_int = dynamics.columns[0].tau_int;
    diagnose_tau_int(&dynamics, 0, name, &out->doubts);
    diagnose_equilibrium(&dynamics, 0, name, &out->doubts);
    diagnose_outliers(&dynamics, 0, OUTLIERS_ANYWHERE, name, &out->doubts);
    diagnose_frozen(samples, &out->doubts);
    diagnose_copies(samples, &out->doubts);
    const bool ok = diagnose_tau_exp(&dynamics, name, true, &out->tau_exp, &out->doubts) &&
                    (!lags || rho_lags_take(series, &dynamics, &out->tau_exp, lags, error));
    dynamics_release(&dynamics);
    return ok || series_no_memory(error);
}

static bool try_analyse(const double *values, const size_t *replica_lengths, size_t replica_count,
                        double window_factor, struct column_analysis *out, struct rho_lags *lags,
                        struct error *error)
{
    assert(replica_count > 0);
    *out = (struct column_analysis){0};
    for (size_t replica = 0; replica < replica_count; replica++)
        out->samples += replica_lengths[replica];
    const struct samples samples = {values, out->samples, replica_lengths};
    struct held_column held = {calloc(replica_count, sizeof *held.replicas), exponent_of(&samples)};
    uint64_t *lengths = calloc(replica_count, sizeof *lengths);
    bool ok = (held.replicas && lengths) || series_no_memory(error);
    for (size_t replica = 0; ok && replica < replica_count; replica++) {
        held.replicas[replica] = values;
        values += lengths[replica] = replica_lengths[replica];
    }
    const struct series series = {1, replica_count, lengths, read_rows, &held};
    ok = ok && analyse(&series, &samples, held.exponent, window_factor, out, lags, error);
    free(lengths);
    free(held.replicas);
    return ok;
}

void column_analyse(const double *values, const size_t *replica_lengths, size_t replica_count,
                    double window_factor, struct column_analysis *out, struct rho_lags *lags)
{
    struct error error;
    if (lags)
        *lags = (struct rho_lags){0};
    if (try_analyse(values, replica_lengths, replica_count, window_factor, out, lags, &error))
        return;
    doubts_release(&out->doubts);
    *out = (struct column_analysis){out->samples, NO_ESTIMATE, NO_TAU_INT, NO_TAU_EXP, {0}};
    doubt_add(&out->doubts, WARNING_UNDEFINED, "%s", error.message);
}
