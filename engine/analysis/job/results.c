#include "engine/analysis/job/results.h"

#include <stdlib.h>

#include "engine/base/memory.h"

void results_forget_values(struct results *results)
{
    for (size_t i = 0; i < results->count; i++) {
        results->values[i] = NO_RESAMPLED;
        results->relative_variances[i] = NO_ESTIMATE;
    }
}

void results_forget_times(struct results *results)
{
    results->summary.tau_int = NO_TAU_INT;
    results->summary.tau_exp = NO_TAU_EXP;
    results->summary.variational = NO_VARIATIONAL;
    for (size_t i = 0; i < results->count; i++)
        results->times[i] = (struct times){results->summary.tau_int, NO_ESTIMATE};
}

void results_create(struct results *results, size_t count)
{
    *results = (struct results){.summary.time_unit = 1,
                                .count = count,
                                .values = allocate(count, sizeof *results->values),
                                .times = allocate(count, sizeof *results->times),
                                .relative_variances = allocate(count, sizeof(struct estimate))};
    results_forget_values(results);
    results_forget_times(results);
}

void results_release(struct results *results)
{
    doubts_release(&results->summary.doubts);
    free(results->values);
    free(results->times);
    free(results->relative_variances);
    *results = (struct results){0};
}
