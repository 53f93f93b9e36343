#include "engine/analysis/plan/ladder.h"

#include "engine/base/memory.h"

/* A size that is larger by less than this factor tells little that is new. */
#define LEAST_RATIO 1.2

/* Two sublattices fit an even size, and the three of the triangular lattice a multiple of 3. */
static uint32_t period_of(const struct lattice *lattice)
{
    return lattice->sublattices == SUBLATTICES_NONE ? 6 : 2;
}

uint32_t ladder_next(const struct geometry *shape, bool has_jump, uint32_t size, uint32_t max_size)
{
    const uint32_t period = period_of(shape->lattice);
    const bool doubles = shape->lattice->dimensions == 2 && !has_jump;
    uint32_t rung = 2;
    while (rung < (doubles ? 1.75 : LEAST_RATIO) * size)
        rung += rung & (rung - 1) ? rung / 3 : rung / 2;
    const uint32_t next =
        MIN((rung + period - 1) / period, MIN(max_size, geometry_max_size(shape)) / period) *
        period;
    return next >= LEAST_RATIO * size ? next : 0;
}

static size_t climb(const struct geometry *shape, bool has_jump, uint32_t size, uint32_t max_size,
                    size_t most, uint32_t *out)
{
    const uint32_t period = period_of(shape->lattice);
    size = MAX(size / period, 1) * period;
    size_t count = 0;
    for (; size > 0 && size <= MIN(max_size, geometry_max_size(shape)) && count < most;
         size = ladder_next(shape, has_jump, size, max_size))
        out[count++] = size;
    return count;
}

/* Three sizes are the fewest that can show a crossover. A surface adds large corrections in 1 / L,
 * so it starts a rung higher. */
size_t ladder_first(const struct geometry *shape, bool has_jump, uint32_t max_size,
                    uint32_t out[MAX_FIRST_RUNGS])
{
    const bool is_plane = shape->lattice->dimensions == 2;
    const bool has_surface = geometry_has_boundary(shape, BOUNDARY_OPEN) && !has_jump;
    const uint32_t smallest = is_plane      ? (has_surface ? 12 : 8)
                              : has_jump    ? 4
                              : has_surface ? 8
                                            : 6;
    const size_t count =
        climb(shape, has_jump, smallest, max_size, is_plane || has_jump ? 3 : 4, out);
    return count >= 3 ? count : climb(shape, true, 4, max_size, MAX_FIRST_RUNGS, out);
}
