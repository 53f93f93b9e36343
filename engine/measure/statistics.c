#include "engine/measure/statistics.h"

struct statistics statistics_create(size_t extras)
{
    return (struct statistics){.blocks = blocks_create(extras, STATISTICS_BLOCKS)};
}

struct statistics statistics_create_realization(const struct layout *layout, size_t thinned_bytes)
{
    return (struct statistics){.blocks = blocks_create(layout->extra_channels, REALIZATION_BLOCKS),
                               .thinned = thinned_create(layout, thinned_bytes)};
}

void statistics_release(struct statistics *statistics)
{
    blocks_release(&statistics->blocks);
    blocking_release(&statistics->blocking);
    thinned_release(&statistics->thinned);
}

/* The number of blocks is a power of two. */
static unsigned block_length_bits(const struct statistics *statistics, uint64_t count)
{
    uint64_t excess = count > 0 ? (count - 1) >> __builtin_ctzll(statistics->blocks.count) : 0;
    return excess > 0 ? 64 - (unsigned)__builtin_clzll(excess) : 0;
}

size_t statistics_blocks_used(const struct statistics *statistics)
{
    const uint64_t count = statistics->count;
    return count > 0 ? ((count - 1) >> block_length_bits(statistics, count)) + 1 : 0;
}

void statistics_add(struct statistics *statistics, const struct sample *sample)
{
    const uint64_t time = statistics->count++;
    if (block_length_bits(statistics, time + 1) != block_length_bits(statistics, time))
        blocks_halve(&statistics->blocks, statistics->blocks.count);
    moments_add(blocks_at(&statistics->blocks, statistics_blocks_used(statistics) - 1), sample,
                statistics->blocks.extras);
    if (statistics->thinned.capacity > 0) {
        blocking_add(&statistics->blocking, time, sample);
        thinned_add(&statistics->thinned, time, sample);
    }
}
