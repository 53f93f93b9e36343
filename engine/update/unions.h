/* Union-find in batches, with no branch that depends on the data.
 *
 * One union after another is slow: each search waits for the store before it, and ends at an
 * unpredictable depth. So a batch first moves every pair a fixed number of steps towards its
 * roots, with loads alone, and then hooks the later run of each pair under the earlier. Where that
 * run already had a parent, the parent and the earlier run still have to be united, and stay in
 * the batch. Every order gives the same clusters, each rooted at its first run. */
#pragma once

#include <stdint.h>

#include "engine/base/memory.h"

enum {
    UNIONS_CAPACITY = 4096,
    UNIONS_DEFERRED = 48, /* so few may wait for the next batch */
};

struct unions {
    size_t count;
    uint32_t a[UNIONS_CAPACITY];
    uint32_t b[UNIONS_CAPACITY];
};

/* Works until at most `deferred` pairs remain. */
static inline void unions_settle(struct unions *restrict unions, uint32_t *restrict parent,
                                 size_t deferred)
{
    size_t count = unions->count;
    while (count > deferred) {
        size_t apart = 0;
        for (size_t i = 0; i < count; i++) {
            uint32_t a = parent[parent[unions->a[i]]], b = parent[parent[unions->b[i]]];
            unions->a[apart] = MIN(a, b);
            unions->b[apart] = MAX(a, b);
            apart += a != b;
        }
        count = 0;
        for (size_t i = 0; i < apart; i++) {
            uint32_t earlier = unions->a[i], later = unions->b[i], old = parent[later];
            parent[later] = MIN(old, earlier);
            unions->a[count] = old;
            unions->b[count] = earlier;
            count += (old != later) & (old != earlier);
        }
    }
    unions->count = count;
}
