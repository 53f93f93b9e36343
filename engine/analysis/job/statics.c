#include "engine/analysis/job/statics.h"

#include <assert.h>
#include <string.h>

#include "engine/analysis/statistics/series/tail.h"
#include "engine/base/memory.h"

enum {
    POOL_TARGET = 1024, /* blocks, over all replicas */
    BLOCK_TAUS = 30,    /* blocks this long underestimate an error by 2% */
};

void pool_add(struct blocks *pool, struct statistics *statistics, size_t replica_count)
{
    size_t count = statistics_blocks_used(statistics);
    while (count > 1 && count * replica_count > POOL_TARGET)
        count = blocks_halve(&statistics->blocks, count);
    assert(pool->count == 0 || pool->extras == statistics->blocks.extras);
    pool->extras = statistics->blocks.extras;
    pool->bytes = reallocate(pool->bytes, pool->count + count, moments_size(pool->extras));
    memcpy(blocks_at(pool, pool->count), statistics->blocks.bytes,
           count * moments_size(pool->extras));
    pool->count += count;
}

/* tau_int = N var(the mean of a block of N samples) / (2 var(one sample)), by (4.7c). */
static double block_tau(const struct blocks *pool, const struct moments *total, int moment,
                        double variance)
{
    double scatter = 0;
    for (size_t i = 0; i < pool->count; i++) {
        const struct moments *block = blocks_at(pool, i);
        double deviation = block->mean[moment] - total->mean[moment];
        scatter += (double)block->count * deviation * deviation;
    }
    return variance > 0 ? scatter / (double)(pool->count - 1) / (2 * variance) : 0;
}

static double longest_tau(const struct blocks *pool, const struct moments *total)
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

static bool should_halve(const struct blocks *pool, const struct moments *total, double time)
{
    return pool->count > STATISTICS_BLOCKS ||
           (pool->count / 2 >= MIN_BLOCKS &&
            (double)total->count < BLOCK_TAUS * time * (double)pool->count);
}

/* Each is the merger of the blocks before it with those after it, which loses no digits. */
static struct blocks leave_each_out(const struct blocks *pool)
{
    const size_t extras = pool->extras;
    struct blocks left_out = blocks_create(extras, pool->count), sums = blocks_create(extras, 2);
    struct moments *before = blocks_at(&sums, 0), *after = blocks_at(&sums, 1);
    for (size_t i = 0, j = pool->count - 1; i < pool->count; i++, j--) {
        moments_merge(blocks_at(&left_out, i), before, extras);
        moments_merge(before, blocks_at(pool, i), extras);
        moments_merge(blocks_at(&left_out, j), after, extras);
        moments_merge(after, blocks_at(pool, j), extras);
    }
    blocks_release(&sums);
    return left_out;
}

static struct blocks total_of(const struct blocks *pool)
{
    const struct blocks total = blocks_create(pool->extras, 1);
    for (size_t i = 0; i < pool->count; i++)
        moments_merge(blocks_at(&total, 0), blocks_at(pool, i), pool->extras);
    return total;
}

void statics_of_independent(const struct blocks *pool, struct statics *out)
{
    *out = (struct statics){total_of(pool), leave_each_out(pool), .tau = 0};
}

void statics_prepare(struct blocks *pool, struct statics *out)
{
    *out = (struct statics){.total = total_of(pool)};
    const struct moments *total = statics_total(out);
    for (;;) {
        out->tau = longest_tau(pool, total);
        if (!should_halve(pool, total, out->tau))
            break;
        pool->count = blocks_halve(pool, pool->count);
    }
    out->left_out = leave_each_out(pool);
}

/* The blocks' means form a series of their own, which should have no correlation at any lag. */
double statics_tail_time(const struct blocks *pool, const struct statics *statics,
                         const struct system *system, const struct observable *observable)
{
    const size_t count = pool->count;
    const struct moments *total = statics_total(statics);
    const double mean = observable_value(observable, total, NULL, system);
    assert(count <= STATISTICS_BLOCKS);
    double deviations[STATISTICS_BLOCKS], rho[STATISTICS_BLOCKS / 2] = {0}, squares = 0;
    for (size_t i = 0; i < count; i++) {
        const struct moments *block = blocks_at(pool, i);
        deviations[i] =
            sqrt((double)block->count) * (observable_value(observable, block, NULL, system) - mean);
        squares += deviations[i] * deviations[i];
    }
    if (!(squares > 0))
        return 0;
    for (size_t lag = 0; lag < count / 2; lag++) {
        for (size_t i = lag; i < count; i++)
            rho[lag] += deviations[i] * deviations[i - lag];
        rho[lag] *= (double)count / (double)(count - lag) / squares;
    }
    const struct tail tail = tail_find(&(struct tail_source){rho, count, count, .bins = NULL},
                                       &(struct tau_int){{0.5, 0}, .envelope = 0.5});
    return tail.time * (double)total->count / (double)count;
}

void statics_lengthen(struct blocks *pool, double time, struct statics *statics)
{
    while (should_halve(pool, statics_total(statics), time))
        pool->count = blocks_halve(pool, pool->count);
    if (statics->left_out.count == pool->count)
        return;
    blocks_release(&statics->left_out);
    statics->left_out = leave_each_out(pool);
}

void statics_release(struct statics *statics)
{
    blocks_release(&statics->total);
    blocks_release(&statics->left_out);
}

struct resampled statics_estimate(const struct statics *statics, const struct system *system,
                                  const struct observable *observable)
{
    const double value = observable_value(observable, statics_total(statics), NULL, system);
    const size_t count = statics->left_out.count;
    if (statics_total(statics)->count == 0 || !isfinite(value))
        return NO_RESAMPLED;
    if (count < MIN_BLOCKS)
        return (struct resampled){.estimate = {value, NAN}};
    assert(count <= STATISTICS_BLOCKS);
    double left_out[STATISTICS_BLOCKS];
    for (size_t i = 0; i < count; i++)
        left_out[i] = observable_value(observable, blocks_at(&statics->left_out, i), NULL, system);
    return resampled_of(value, left_out, count);
}
