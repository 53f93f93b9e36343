#include "engine/update/graph/census.h"

#include "engine/base/memory.h"
#include "engine/update/windings.h"

/* The axes whose seams a bond crosses. A lattice's bonds lead forwards, so only a seam lowers a
 * coordinate. */
static uint32_t crossed_axes(const struct geometry *geometry, struct bond bond)
{
    if (!geometry->lattice)
        return 0;
    uint32_t from = bond.a / geometry->lattice->cell_sites,
             to = bond.b / geometry->lattice->cell_sites, axes = 0;
    for (uint32_t axis = 0; axis < geometry->lattice->dimensions; axis++) {
        const uint32_t side = geometry->sides[axis];
        axes |= (uint32_t)(to % side < from % side) << axis;
        from /= side;
        to /= side;
    }
    return axes;
}

static void join_clusters(const struct network *network, size_t move, struct winding_forest forest,
                          struct census *census)
{
    for (size_t i = 0; i < network->bond_count; i++) {
        const struct bond bond = network->bonds[i];
        const bool held_differs = bond_state_differs(
            bond_state(network->spins[bond.a], network->spins[bond.b]), network->moves[move].held);
        census->held_broken += held_differs;
        if (!(network->occupied[i] >> move & 1))
            continue;
        census->bonds[held_differs]++;
        census->wrapped_axes |= winding_unite(
            forest, bond.a, bond.b, winding_across(crossed_axes(&network->system->geometry, bond)));
    }
}

struct census network_census(struct network *network, size_t move)
{
    uint32_t *parent = network->scratch, *marks = network->marks;
    for (uint32_t site = 0; site < network->sites; site++) {
        parent[site] = site;
        marks[site] = 0;
    }
    struct census census = {0};
    join_clusters(network, move, (struct winding_forest){parent, marks}, &census);

    uint32_t *sizes = marks;
    for (uint32_t site = 0; site < network->sites; site++)
        sizes[site] = 1;
    for (uint32_t site = network->sites; site-- > 0;) {
        if (parent[site] != site) {
            sizes[parent[site]] += sizes[site];
            continue;
        }
        census.squares += (uint64_t)sizes[site] * sizes[site];
        census.largest = MAX(census.largest, sizes[site]);
    }
    return census;
}
