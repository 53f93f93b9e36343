/* The analysis of one time series that is held in memory. */
#pragma once

#include "engine/analysis/diagnosis.h"

struct column_analysis {
    uint64_t samples;
    struct estimate mean;
    struct tau_int tau_int;
    struct tau_exp tau_exp;
    struct warnings warnings;
};

/* `values` holds the replicas one after another, and at least one finite value in all. */
void column_analyse(const double *values, const size_t *replica_lengths, size_t replica_count,
                    double window_factor, struct column_analysis *out);
