/* The slowest mode in the span of a series' columns, in two passes: one chooses the combination,
 * and one follows its decay. Time is linear in the length, and memory follows the decay time.
 *
 * A combination that is measured on the data that chose it looks slower than it is. So each fold of
 * the series is measured with the combination that the other folds chose. */
#pragma once

#include "engine/analysis/statistics/series/combination.h"
#include "engine/analysis/statistics/series/plateau.h"

/* The series must cover this many decay times. */
enum { TAUS_FOR_SLOW_MODE = 1000 };

enum slow_mode_status {
    SLOW_MODE_UNMEASURED, /* there is no series, or no time applies */
    SLOW_MODE_FOUND,
    SLOW_MODE_CONSTANT,
    SLOW_MODE_SHORT_RUN,
    SLOW_MODE_IN_NOISE,
    SLOW_MODE_NO_PLATEAU,
    SLOW_MODE_STATUS_COUNT,
};

struct slow_mode_outcome {
    const char *code, *reason; /* no reason for SLOW_MODE_FOUND */
};
extern const struct slow_mode_outcome slow_mode_outcomes[SLOW_MODE_STATUS_COUNT];

/* It holds no pointers, and zeros stand for a mode that was not measured. */
struct slow_mode {
    enum slow_mode_status status;
    struct plateau plateau;
    double shares[MAX_TERMS], correlations[MAX_TERMS]; /* as in struct slowest */
};

/* The error includes the bias. */
static inline struct estimate slow_mode_tau(const struct slow_mode *mode)
{
    const struct estimate tau = mode->plateau.tau;
    return mode->status == SLOW_MODE_FOUND
               ? (struct estimate){tau.value, hypot(tau.error, mode->plateau.bias)}
               : NO_ESTIMATE;
}

/* The columns are as slowest_find takes them, and `tau_int` is the longest that is known among
 * them, or NAN. If a mode is found, left_out[i] is its time without the i-th of `group_count`
 * groups of bins. It fails if the series cannot be read, or with ERROR_SYSTEM. */
bool slow_mode_find(const struct series *series, const struct bins *bins, size_t group_count,
                    double tau_int, struct slow_mode *out, double *left_out, struct error *error);
