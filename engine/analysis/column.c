#include "engine/analysis/column.h"

#include <stdlib.h>

#include "engine/base/memory.h"

struct held_column {
    const double **replicas;
    int exponent; /* values are scaled by a power of two, so that no square overflows */
};

static bool read_rows(void *context, size_t replica, uint64_t start, size_t count,
                      double *const *columns, struct error *error)
{
    (void)error;
    const struct held_column *held = context;
    const double scale = ldexp(1, -held->exponent);
    for (size_t i = 0; i < count; i++)
        columns[0][i] = held->replicas[replica][start + i] * scale;
    return true;
}

void column_analyse(const double *values, const size_t *replica_lengths, size_t replica_count,
                    double window_factor, struct column_analysis *out)
{
    *out = (struct column_analysis){0};
    struct held_column held = {allocate(replica_count, sizeof *held.replicas), 0};
    uint64_t *lengths = allocate(replica_count, sizeof *lengths);
    for (size_t replica = 0; replica < replica_count; replica++) {
        held.replicas[replica] = values + out->samples;
        out->samples += lengths[replica] = replica_lengths[replica];
    }
    double largest = 0x1p-1000;
    for (size_t i = 0; i < out->samples; i++)
        largest = MAX(largest, fabs(values[i]));
    held.exponent = MIN(ilogb(largest), 1000);

    struct series series = {1, replica_count, lengths, read_rows, &held};
    struct dynamics dynamics;
    struct error never;
    if (!dynamics_analyse(&series, window_factor, &dynamics, &never))
        abort();
    out->mean = (struct estimate){ldexp(dynamics.columns[0].summary.mean, held.exponent),
                                  ldexp(dynamics_mean_error(&dynamics, 0), held.exponent)};
    out->tau_int = dynamics.columns[0].tau_int;
    diagnose_tau_int(&dynamics, 0, "the series", &out->warnings);
    diagnose_equilibrium(&dynamics, 0, "the series", &out->warnings);
    diagnose_tau_exp(&dynamics, 0, "the series", &out->tau_exp, &out->warnings);
    dynamics_release(&dynamics);
    free(lengths);
    free(held.replicas);
}
