/* Running statistics of one replica. They cover every measured sweep in constant space: sweeps
 * fill a bounded number of blocks, which merge in pairs as the run grows. The result depends on
 * the samples alone, not on where a run was interrupted. */
#pragma once

#include "engine/measure/blocking.h"
#include "engine/measure/moments.h"
#include "engine/measure/thinned.h"

/* A realization of the disorder needs no error of its own, and so few blocks. */
enum { STATISTICS_BLOCKS = 256, REALIZATION_BLOCKS = 8 };

struct statistics {
    uint64_t count;
    struct blocks blocks;
    /* A realization keeps these in place of a series. For a replica they are all zeros. */
    struct blocking blocking;
    struct thinned thinned;
};

/* For a layout with so many extra channels. */
struct statistics statistics_create(size_t extras);

/* Those of one realization. The caller gives them their blocking. */
struct statistics statistics_create_realization(const struct layout *layout, size_t thinned_bytes);
void statistics_release(struct statistics *statistics);

void statistics_add(struct statistics *statistics, const struct sample *sample);

/* The blocks that the run has begun. A full one holds a power of two. */
size_t statistics_blocks_used(const struct statistics *statistics);
