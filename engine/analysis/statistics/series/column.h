/* The analysis of one time series that is held in memory, such as a column of a user's table. */
#pragma once

#include "engine/analysis/statistics/series/diagnosis.h"
#include "engine/analysis/statistics/series/rho_lags.h"

struct column_analysis {
    uint64_t samples;
    struct estimate mean;
    struct tau_int tau_int;
    struct tau_exp tau_exp;
    struct doubts doubts;
};

/* `values` holds the replicas one after another. All are finite, and there is at least one. The
 * caller releases out->doubts. Should memory run out, every estimate is NAN, with a warning that
 * says so. Unless `lags` is NULL it is filled too, and the caller releases it. */
void column_analyse(const double *values, const size_t *replica_lengths, size_t replica_count,
                    double window_factor, struct column_analysis *out, struct rho_lags *lags);
