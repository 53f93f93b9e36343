/* Running statistics of one replica. They cover every measured sweep in constant space: sweeps
 * fill a bounded number of blocks, which merge in pairs as the run grows. The result depends on
 * the samples alone, not on where a run was interrupted. */
#pragma once

#include "engine/measure/moments.h"

enum { STATISTICS_BLOCKS = 256 };

struct statistics {
    uint64_t count;
    struct blocks blocks; /* STATISTICS_BLOCKS of them */
};

/* For a layout with so many extra channels. */
struct statistics statistics_create(size_t extras);
void statistics_release(struct statistics *statistics);

void statistics_add(struct statistics *statistics, const struct sample *sample);

/* The blocks that a run of `count` sweeps has begun. A full one holds a power of two. */
size_t statistics_blocks_used(uint64_t count);
