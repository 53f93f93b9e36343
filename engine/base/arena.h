/* Hands out aligned pieces of one allocation. Code that lays out its memory with an arena is run
 * twice: first with no base, which only adds up the sizes, and then on that much memory. */
#pragma once

#include <stddef.h>

enum { CACHE_LINE = 64 };

struct arena {
    char *base; /* aligned to a cache line and zeroed, or NULL */
    size_t used;
};

static inline size_t round_up(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

/* Returns NULL if the arena has no base. */
static inline void *arena_take(struct arena *arena, size_t count, size_t size)
{
    const size_t start = arena->used;
    arena->used += round_up(count * size, CACHE_LINE);
    return arena->base ? arena->base + start : NULL;
}
