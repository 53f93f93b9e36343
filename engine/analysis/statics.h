/* Static observables with jackknife errors, from the running statistics of all replicas. */
#pragma once

#include "engine/analysis/estimate.h"
#include "engine/measure/observable.h"

/* The blocks of a run's replicas, one after another. Starts as zeros; free `blocks` afterwards. */
struct pool {
    size_t count;
    struct moments *blocks;
};

/* Adds one of `replica_count` replicas, and overwrites its statistics. The pool stays within a few
 * thousand blocks. */
void pool_add(struct pool *pool, struct statistics *statistics, size_t replica_count);

struct statics {
    struct moments total;
    size_t count;
    struct moments *left_out; /* the total without each block */
    double tau;               /* the longest tau_int that the blocks show; 0 if none varies */
};

/* Merges the pool's blocks until each is long compared with the autocorrelation time that they
 * themselves show, but keeps at least 16. Free out->left_out afterwards. */
void statics_prepare(struct pool *pool, struct statics *out);

struct estimate statics_estimate(const struct statics *statics, const struct system *system,
                                 const struct observable *observable);
