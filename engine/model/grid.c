#include "engine/model/grid.h"

#include <assert.h>

#include "engine/base/memory.h"

/* A direction as the lattice gives it. */
struct step {
    uint32_t axes;   /* it goes one site back along these; bit i is axis i */
    uint64_t owners; /* the sites of any word that have such a bond */
};

static size_t list_steps(const struct lattice *lattice, struct step steps[MAX_DIRECTIONS],
                         size_t *direction_of)
{
    size_t count = 0;
    for (const struct cell_bond *bond = lattice->bonds; bond < lattice->bonds + lattice->cell_bonds;
         bond++) {
        const uint32_t column = bond->step[0] * lattice->cell_sites + bond->to;
        const uint32_t axes = (column != bond->from) | bond->step[1] << 1 | bond->step[2] << 2;
        const uint32_t owner = column < bond->from ? bond->from : bond->to;
        assert(column == bond->from || column == bond->from + 1 ||
               (column + 1 == bond->from && axes == 1));
        size_t i = 0;
        while (i < count && steps[i].axes != axes)
            i++;
        if (i == count)
            steps[count++] = (struct step){axes, 0};
        *direction_of++ = i;
        steps[i].owners |= lattice->cell_sites == 1 ? UINT64_MAX : EVEN_BITS << owner;
    }
    assert(count > 1 && steps[ALONG_ROW].axes == 1);
    return count;
}

static size_t stride_along(const struct grid *grid, uint32_t axis)
{
    return axis == 0 ? 1 : grid->sides[axis - 1] * stride_along(grid, axis - 1);
}

static ptrdiff_t offset_of(const struct grid *grid, uint32_t axes, uint32_t wrapped_axes)
{
    ptrdiff_t offset = 0;
    for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++) {
        if (axes >> axis & 1)
            offset -= (ptrdiff_t)stride_along(grid, axis);
        if (wrapped_axes >> axis & 1)
            offset += (ptrdiff_t)stride_along(grid, axis + 1);
    }
    return offset;
}

/* A family's sites are a box. They have the coordinate 0 along the axes that it wraps, any other
 * along the rest of the step's axes, and any at all along those that remain. */
static struct bond_family family_of(const struct grid *grid, size_t direction, uint32_t axes,
                                    uint32_t wrapped_axes)
{
    struct bond_family family = {
        direction,   wrapped_axes,          offset_of(grid, axes, wrapped_axes),
        .length = 1, .stride = grid->sites, .count = 1};
    for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++) {
        if (wrapped_axes >> axis & 1)
            continue;
        const size_t stride = stride_along(grid, axis), skipped = axes >> axis & 1;
        const size_t extent = grid->sides[axis] - skipped;
        family.first += skipped * stride;
        if (family.length == stride) {
            family.length *= extent;
        } else if (extent > 1 && wrapped_axes != 0) {
            family.stride = MIN(family.stride, stride);
            assert(family.stride * family.count == stride);
            family.count *= extent;
        }
    }
    if (wrapped_axes == 0)
        family.length = grid->sites - family.first;
    return family;
}

static void mark_family(const struct bond_family *family, uint64_t *plane, bool value)
{
    for (size_t i = 0; i < family->count; i++) {
        const size_t first = family->first + i * family->stride;
        for (size_t site = first; site < first + family->length; site++) {
            const uint64_t bit = UINT64_C(1) << site % WORD_BITS;
            plane[site / WORD_BITS] = (plane[site / WORD_BITS] & ~bit) | (value ? bit : 0);
        }
    }
}

/* How many of these axes have this boundary. */
static uint32_t count_boundaries(const struct geometry *geometry, uint32_t axes,
                                 enum boundary boundary)
{
    uint32_t count = 0;
    for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++)
        count += (axes >> axis & 1) && geometry->boundaries[axis] == boundary;
    return count;
}

static void add_direction(struct grid *grid, const struct geometry *geometry, struct step step,
                          struct arena *arena)
{
    const size_t index = grid->direction_count++;
    const uint32_t edge_axes = step.axes & ~(1U << (geometry->lattice->dimensions - 1));
    assert(count_bits(edge_axes) <= 1);
    struct direction *direction = &grid->directions[index];
    *direction = (struct direction){offset_of(grid, step.axes, 0), grid->in_lattice,
                                    .edge_offset = offset_of(grid, step.axes, edge_axes)};
    if (edge_axes != 0)
        direction->edge = grid_take_plane(grid, arena);
    if (count_boundaries(geometry, step.axes, BOUNDARY_ANTIPERIODIC) > 0)
        direction->twisted = grid_take_plane(grid, arena);
    if (step.owners != UINT64_MAX || count_boundaries(geometry, step.axes, BOUNDARY_OPEN) > 0) {
        direction->present = grid_take_plane(grid, arena);
        for (size_t word = 0; arena->base && word < grid->words; word++)
            direction->present[word] = grid->in_lattice[word] & step.owners;
    }

    for (uint32_t wrapped = 0; wrapped <= step.axes; wrapped++) {
        if (wrapped & ~step.axes)
            continue;
        const struct bond_family family = family_of(grid, index, step.axes, wrapped);
        const bool is_cut = count_boundaries(geometry, wrapped, BOUNDARY_OPEN) > 0;
        assert(grid->family_count < MAX_FAMILIES);
        if (!is_cut)
            grid->families[grid->family_count++] = family;
        if (!arena->base)
            continue;
        if (is_cut)
            mark_family(&family, direction->present, false);
        if (wrapped & edge_axes)
            mark_family(&family, direction->edge, true);
        if (count_boundaries(geometry, wrapped, BOUNDARY_ANTIPERIODIC) % 2 == 1)
            mark_family(&family, direction->twisted, true);
    }
}

void grid_lay_out(struct grid *grid, const struct geometry *geometry, struct arena *arena)
{
    const struct lattice *lattice = geometry->lattice;
    *grid = (struct grid){.sides = {(size_t)geometry->sides[0] * lattice->cell_sites,
                                    geometry->sides[1], geometry->sides[2]},
                          .sites = geometry_sites(geometry)};
    grid->words = round_up(grid->sites, BLOCK_SITES) / WORD_BITS;
    grid->margin = stride_along(grid, lattice->dimensions - 1) / WORD_BITS + 2;
    grid->in_lattice = grid_take_plane(grid, arena);
    for (size_t word = 0; arena->base && word * WORD_BITS < grid->sites; word++)
        grid->in_lattice[word] = low_bits(grid->sites - word * WORD_BITS);

    struct step steps[MAX_DIRECTIONS];
    for (size_t i = 0, count = list_steps(lattice, steps, grid->direction_of); i < count; i++)
        add_direction(grid, geometry, steps[i], arena);
}

uint64_t *grid_take_plane(const struct grid *grid, struct arena *arena)
{
    arena_take(arena, grid->margin, sizeof(uint64_t));
    return arena_take(arena, grid->words + grid->margin, sizeof(uint64_t));
}

void grid_wrap(const struct grid *grid, uint64_t *plane)
{
    for (ptrdiff_t back = 1; back < (ptrdiff_t)grid->margin; back++)
        plane[-back] = bits_at(plane, (ptrdiff_t)grid->sites - back * WORD_BITS);
}
