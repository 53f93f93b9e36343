/* Static observables with jackknife errors, from the running statistics of all replicas. */
#pragma once

#include "engine/analysis/statistics/resampled.h"
#include "engine/measure/observable.h"
#include "engine/measure/statistics.h"

enum { MIN_BLOCKS = 16 }; /* for an error: fewer leave it uncertain by over 18% */

/* A pool holds the blocks of a run's replicas, one after another. It starts as zeros.
 * Adds one of `replica_count` replicas, and overwrites its statistics. The pool stays within a few
 * thousand blocks. */
void pool_add(struct blocks *pool, struct statistics *statistics, size_t replica_count);

struct statics {
    struct blocks total;    /* just one */
    struct blocks left_out; /* the total without each block */
    double tau;             /* the longest tau_int that the blocks show; 0 if none varies */
};

/* Merges the pool's blocks until each is long compared with the autocorrelation time that they
 * themselves show, but keeps at least MIN_BLOCKS. */
void statics_prepare(struct blocks *pool, struct statics *out);

/* The time of a mode that outlasts the prepared blocks in this observable, or 0. */
double statics_tail_time(const struct blocks *pool, const struct statics *statics,
                         const struct system *system, const struct observable *observable);

/* Merges the blocks further, until they are long beside this time in measurements too. */
void statics_lengthen(struct blocks *pool, double time, struct statics *statics);

/* The same as statics_prepare, for at most STATISTICS_BLOCKS blocks that are known to be
 * independent, and stay apart. */
void statics_of_independent(const struct blocks *pool, struct statics *out);

void statics_release(struct statics *statics);

static inline const struct moments *statics_total(const struct statics *statics)
{
    return blocks_at(&statics->total, 0);
}

struct resampled statics_estimate(const struct statics *statics, const struct system *system,
                                  const struct observable *observable);
