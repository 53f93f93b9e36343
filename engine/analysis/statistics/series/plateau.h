/* A decay time from the effective times step / log(C(t) / C(t + step)) on a ladder of lags t. They
 * level off once the faster modes have died out, and grow noisier with t. */
#pragma once

#include "engine/analysis/statistics/series/dynamics.h"

enum { MAX_RUNGS = 11 };

struct ladder {
    size_t count;
    size_t lags[MAX_RUNGS]; /* rising, from 0 */
    size_t step;
    size_t first; /* the earliest rung that may be chosen */
};

/* The ladder for a decay time of about `tau` samples. */
struct ladder ladder_for(double tau);

/* For each rung, the sums of y(s) y(s - t) and of y(s) y(s - t - step), over the same times s. */
struct rung_sums {
    double near[MAX_RUNGS], far[MAX_RUNGS];
};

/* Times are in samples. */
struct plateau {
    struct ladder ladder;
    size_t clear_count; /* the rungs before the correlation sinks into its noise */
    struct estimate effective[MAX_RUNGS]; /* of those, with statistical errors */

    size_t chosen;
    struct estimate tau; /* that rung's, with its statistical error */
    double bias;         /* how far the faster modes may still move it */
};

enum plateau_outcome { PLATEAU_FOUND, PLATEAU_IN_NOISE, PLATEAU_NOT_REACHED };

/* `groups` are the sums of at most MAX_JACKKNIFE_GROUPS stretches of a series. Only if a plateau is
 * found does it choose a rung, and set left_out[i] to that rung's time without group i. */
enum plateau_outcome plateau_find(const struct ladder *ladder, const struct rung_sums *groups,
                                  size_t group_count, struct plateau *out, double *left_out);
