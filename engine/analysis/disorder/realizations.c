#include "engine/analysis/disorder/realizations.h"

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
