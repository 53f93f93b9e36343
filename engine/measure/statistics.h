/* Running statistics of one replica. They cover every measured sweep in constant space: sweeps
 * fill a bounded number of blocks, which merge in pairs as the run grows. The result depends on
 * the samples alone, not on where a run was interrupted. */
#pragma once

#include "engine/measure/sample.h"

/* Groups of three, one for each Ising field, as for channels. Checkpoints depend on this order. */
enum moment_group {
    MOMENT_ENERGY = 0,
    MOMENT_ABS_M = 3,
    MOMENT_M2 = 6,
    MOMENT_M4 = 9,
    MOMENT_F = 12,
    MOMENT_STAGGERED_M2 = 15,
    MOMENT_STAGGERED_M4 = 18,
    MOMENT_BONDS = 21,
    MOMENT_FLIPS = 24, /* just one */
    MOMENT_COUNT = 25,
};

/* Means, and centred sums that lose no digits to a large mean. */
struct moments {
    uint64_t count;
    double mean[MOMENT_COUNT];
    double energy_scatter[SPIN_FIELDS][SPIN_FIELDS]; /* sum of (E_a - mean)(E_b - mean) */
};

enum { STATISTICS_BLOCKS = 256 };

/* Starts as all zeros. */
struct statistics {
    uint64_t count;
    struct moments blocks[STATISTICS_BLOCKS];
};

void statistics_add(struct statistics *statistics, const struct sample *sample);

/* The sweeps in each full block of a run of `count` sweeps: a power of two. */
uint64_t statistics_block_length(uint64_t count);
size_t statistics_blocks_used(uint64_t count);

void moments_merge(struct moments *into, const struct moments *other);

/* Merges neighbours in place, and returns how many blocks that leaves. */
size_t moments_halve(struct moments *blocks, size_t count);

/* The covariance of the energies of two fields, which may be means of Ising fields. */
double moments_energy_covariance(const struct moments *moments, enum field a, enum field b);
