#include "engine/analysis/statics.h"

#include <string.h>

#include "engine/base/memory.h"

enum {
    POOL_TARGET = 1024,
    MIN_BLOCKS = 16,
    BLOCK_TAUS = 30, /* blocks this long underestimate an error by 2% */
};

void pool_add(struct pool *pool, struct statistics *statistics, size_t replica_count)
{
    size_t count = statistics_blocks_used(statistics->count);
    while (count > 1 && count * replica_count > POOL_TARGET)
        count = moments_halve(statistics->blocks, count);
    pool->blocks = reallocate(pool->blocks, pool->count + count, sizeof *pool->blocks);
    memcpy(pool->blocks + pool->count, statistics->blocks, count * sizeof *pool->blocks);
    pool->count += count;
}

/* (4.7c), solved for tau_int with the variance of the block means. */
static double block_tau(const struct pool *pool, const struct moments *total, int moment,
                        double variance)
{
    double scatter = 0;
    for (const struct moments *block = pool->blocks; block < pool->blocks + pool->count; block++) {
        double deviation = block->mean[moment] - total->mean[moment];
        scatter += (double)block->count * deviation * deviation;
    }
    return variance > 0 ? scatter / (double)(pool->count - 1) / (2 * variance) : 0;
}

static double longest_tau(const struct pool *pool, const struct moments *total)
{
    double tau = 0;
    for (enum field field = 0; field < FIELD_OMEGA && pool->count > 1; field++) {
        const double *mean = total->mean + field;
        tau = fmax(tau, block_tau(pool, total, MOMENT_ENERGY + (int)field,
                                  moments_energy_covariance(total, field, field)));
        tau = fmax(tau, block_tau(pool, total, MOMENT_M2 + (int)field,
                                  mean[MOMENT_M4] - mean[MOMENT_M2] * mean[MOMENT_M2]));
    }
    return tau;
}

void statics_prepare(struct pool *pool, struct statics *out)
{
    *out = (struct statics){0};
    for (size_t i = 0; i < pool->count; i++)
        moments_merge(&out->total, &pool->blocks[i]);
    for (;;) {
        out->tau = longest_tau(pool, &out->total);
        bool too_short = (double)out->total.count < BLOCK_TAUS * out->tau * (double)pool->count;
        if (pool->count <= STATISTICS_BLOCKS && (!too_short || pool->count / 2 < MIN_BLOCKS))
            break;
        pool->count = moments_halve(pool->blocks, pool->count);
    }

    out->count = pool->count;
    out->left_out = allocate(out->count, sizeof *out->left_out);
    struct moments before = {0}, after = {0};
    for (size_t i = 0, j = out->count - 1; i < out->count; i++, j--) {
        moments_merge(&out->left_out[i], &before);
        moments_merge(&before, &pool->blocks[i]);
        moments_merge(&out->left_out[j], &after);
        moments_merge(&after, &pool->blocks[j]);
    }
}

struct estimate statics_estimate(const struct statics *statics, const struct system *system,
                                 const struct observable *observable)
{
    const struct quantity *quantity = observable->quantity;
    double value = quantity->value(&statics->total, system, observable->field);
    if (statics->total.count == 0 || !isfinite(value))
        return NO_ESTIMATE;
    if (statics->count < MIN_BLOCKS)
        return (struct estimate){value, NAN};
    double left_out[STATISTICS_BLOCKS];
    for (size_t i = 0; i < statics->count; i++)
        left_out[i] = quantity->value(&statics->left_out[i], system, observable->field);
    return (struct estimate){value, jackknife_error(left_out, statics->count)};
}
