#include "engine/measure/statistics.h"

struct statistics statistics_create(size_t extras)
{
    return (struct statistics){.blocks = blocks_create(extras, STATISTICS_BLOCKS)};
}

void statistics_release(struct statistics *statistics)
{
    blocks_release(&statistics->blocks);
}

static unsigned block_length_bits(uint64_t count)
{
    uint64_t excess = count > 0 ? (count - 1) / STATISTICS_BLOCKS : 0;
    return excess > 0 ? 64 - (unsigned)__builtin_clzll(excess) : 0;
}

size_t statistics_blocks_used(uint64_t count)
{
    return count > 0 ? ((count - 1) >> block_length_bits(count)) + 1 : 0;
}

void statistics_add(struct statistics *statistics, const struct sample *sample)
{
    const uint64_t count = ++statistics->count;
    if (block_length_bits(count) != block_length_bits(count - 1))
        blocks_halve(&statistics->blocks, STATISTICS_BLOCKS);
    moments_add(blocks_at(&statistics->blocks, statistics_blocks_used(count) - 1), sample,
                statistics->blocks.extras);
}
