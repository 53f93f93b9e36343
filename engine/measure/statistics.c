#include "engine/measure/statistics.h"

#include <math.h>
#include <string.h>

/* The pairwise update of Chan, Golub and LeVeque. */
void moments_merge(struct moments *into, const struct moments *other)
{
    if (other->count == 0)
        return;
    const double share = (double)other->count / (double)(into->count + other->count);
    const double weight = share * (double)into->count;
    double step[MOMENT_COUNT];
    for (int i = 0; i < MOMENT_COUNT; i++) {
        step[i] = other->mean[i] - into->mean[i];
        into->mean[i] += share * step[i];
    }
    for (int a = 0; a < SPIN_FIELDS; a++)
        for (int b = 0; b < SPIN_FIELDS; b++)
            into->energy_scatter[a][b] +=
                other->energy_scatter[a][b] +
                step[MOMENT_ENERGY + a] * step[MOMENT_ENERGY + b] * weight;
    into->count += other->count;
}

size_t moments_halve(struct moments *blocks, size_t count)
{
    for (size_t i = 0; i < count; i += 2) {
        blocks[i / 2] = blocks[i];
        if (i + 1 < count)
            moments_merge(&blocks[i / 2], &blocks[i + 1]);
    }
    return (count + 1) / 2;
}

double moments_energy_covariance(const struct moments *moments, enum field a, enum field b)
{
    double with_b[SPIN_FIELDS];
    for (int field = 0; field < SPIN_FIELDS; field++)
        with_b[field] = field_mean(b, moments->energy_scatter[field]);
    return field_mean(a, with_b) / (double)moments->count;
}

static unsigned block_length_bits(uint64_t count)
{
    uint64_t excess = count > 0 ? (count - 1) / STATISTICS_BLOCKS : 0;
    return excess > 0 ? 64 - (unsigned)__builtin_clzll(excess) : 0;
}

uint64_t statistics_block_length(uint64_t count)
{
    return UINT64_C(1) << block_length_bits(count);
}

size_t statistics_blocks_used(uint64_t count)
{
    return count > 0 ? ((count - 1) >> block_length_bits(count)) + 1 : 0;
}

void statistics_add(struct statistics *statistics, const struct sample *sample)
{
    struct moments one = {.count = 1, .mean[MOMENT_FLIPS] = sample->channel[CHANNEL_FLIPS]};
    for (int field = 0; field < SPIN_FIELDS; field++) {
        const double *channel = sample->channel + field;
        double *mean = one.mean + field;
        double m = channel[CHANNEL_MAGNETIZATION], staggered = channel[CHANNEL_STAGGERED];
        mean[MOMENT_ENERGY] = channel[CHANNEL_ENERGY];
        mean[MOMENT_ABS_M] = fabs(m);
        mean[MOMENT_M2] = m * m;
        mean[MOMENT_M4] = mean[MOMENT_M2] * mean[MOMENT_M2];
        mean[MOMENT_F] = channel[CHANNEL_F];
        mean[MOMENT_STAGGERED_M2] = staggered * staggered;
        mean[MOMENT_STAGGERED_M4] = mean[MOMENT_STAGGERED_M2] * mean[MOMENT_STAGGERED_M2];
        mean[MOMENT_BONDS] = channel[CHANNEL_BONDS];
    }
    const uint64_t count = ++statistics->count;
    if (block_length_bits(count) != block_length_bits(count - 1)) {
        size_t used = moments_halve(statistics->blocks, STATISTICS_BLOCKS);
        memset(statistics->blocks + used, 0, (STATISTICS_BLOCKS - used) * sizeof(struct moments));
    }
    moments_merge(&statistics->blocks[statistics_blocks_used(count) - 1], &one);
}
