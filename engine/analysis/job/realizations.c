#include "engine/analysis/job/realizations.h"

#include "engine/base/memory.h"

size_t realizations_begun(const struct realizations *realizations)
{
    size_t begun = 0;
    for (size_t i = 0; i < realizations->count; i++)
        begun += realizations->measured[i] > 0;
    return begun;
}

uint64_t realizations_longest(const struct realizations *realizations)
{
    uint64_t longest = 0;
    for (size_t i = 0; i < realizations->count; i++)
        longest = MAX(longest, realizations->measured[i]);
    return longest;
}

bool realizations_walk(const struct realizations *realizations,
                       void (*visit)(void *context, const struct statistics *statistics),
                       void *context, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < realizations->count; i++) {
        if (realizations->measured[i] == 0)
            continue;
        struct statistics statistics;
        ok = realizations->read(realizations->context, i, &statistics, error);
        if (ok)
            visit(context, &statistics);
        statistics_release(&statistics);
    }
    return ok;
}

struct pooling {
    struct blocks pool;
    size_t done, count;
};

static void add_to_pool(void *context, const struct statistics *statistics)
{
    struct pooling *pooling = context;
    struct moments *group =
        blocks_at(&pooling->pool, pooling->done++ * pooling->pool.count / pooling->count);
    for (size_t i = 0; i < statistics_blocks_used(statistics); i++)
        moments_merge(group, blocks_at(&statistics->blocks, i), pooling->pool.extras);
}

bool realizations_statics(const struct realizations *realizations, size_t extras,
                          struct statics *out, struct error *error)
{
    const size_t count = realizations_begun(realizations);
    struct pooling pooling = {blocks_create(extras, MIN(count, STATISTICS_BLOCKS)), 0, count};
    const bool ok = realizations_walk(realizations, add_to_pool, &pooling, error);
    if (ok)
        statics_of_independent(&pooling.pool, out);
    blocks_release(&pooling.pool);
    return ok;
}
