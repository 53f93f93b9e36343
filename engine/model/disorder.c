#include "engine/model/disorder.h"

#include <math.h>

#include "engine/base/memory.h"
#include "engine/base/root.h"
#include "engine/update/stream.h"

_Static_assert(MAX_CELL_BONDS <= LENGTH((struct random_block){0}.word), "one block serves a cell");

struct drawn_bond {
    uint32_t of_cell; /* its place among the lattice's cell_bonds */
    uint64_t owner;   /* the site that holds it in a plane; see grid.h */
    bool is_second;
};

/* The site further along the bond's step, or the later one within a cell. Returns false if an open
 * boundary cuts the bond. */
static bool find_owner(const struct geometry *geometry, uint32_t cell, const struct cell_bond *bond,
                       uint64_t *owner)
{
    uint64_t other = 0, stride = 1;
    for (uint32_t axis = 0, rest = cell; axis < geometry->lattice->dimensions; axis++) {
        const uint32_t side = geometry->sides[axis], coordinate = rest % side + bond->step[axis];
        if (coordinate < side)
            other += coordinate * stride;
        else if (geometry->boundaries[axis] == BOUNDARY_OPEN)
            return false;
        rest /= side;
        stride *= side;
    }
    *owner = other * geometry->lattice->cell_sites +
             (other == cell ? MAX(bond->from, bond->to) : bond->to);
    return true;
}

/* Visits the bonds in the order of geometry_list_bonds. */
static ALWAYS_INLINE void draw_bonds(const struct system *system,
                                     void (*visit)(void *context, struct drawn_bond bond),
                                     void *context)
{
    const struct geometry *geometry = &system->geometry;
    const struct stream stream = {system->disorder.seed, .replica = system->disorder.realization};
    const uint64_t threshold = probability_threshold(system->disorder.probability),
                   cells = geometry_cells(geometry);
    for (uint32_t cell = 0; cell < cells; cell++) {
        const struct random_block bits = stream_block(&stream, STREAM_DISORDER, cell);
        for (uint32_t i = 0; i < geometry->lattice->cell_bonds; i++) {
            struct drawn_bond bond = {i, .is_second = bits.word[i] < threshold};
            if (find_owner(geometry, cell, &geometry->lattice->bonds[i], &bond.owner))
                visit(context, bond);
        }
    }
}

struct list_marker {
    uint8_t flag;
    uint8_t *next;
};

static void mark_in_list(void *context, struct drawn_bond bond)
{
    struct list_marker *marker = context;
    *marker->next++ |= bond.is_second ? marker->flag : 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the marker writes to it */
void disorder_mark_list(const struct system *system, uint8_t flag, uint8_t *bonds)
{
    draw_bonds(system, mark_in_list, &(struct list_marker){flag, bonds});
}

struct plane_marker {
    const struct grid *grid;
    uint64_t count;
};

static void mark_in_plane(void *context, struct drawn_bond bond)
{
    struct plane_marker *marker = context;
    uint64_t *plane = marker->grid->directions[marker->grid->direction_of[bond.of_cell]].second;
    plane[bond.owner / WORD_BITS] |= (uint64_t)bond.is_second << bond.owner % WORD_BITS;
    marker->count += bond.is_second;
}

uint64_t disorder_mark_planes(const struct system *system, const struct grid *grid)
{
    struct plane_marker marker = {grid, 0};
    draw_bonds(system, mark_in_plane, &marker);
    return marker.count;
}

/* Duality takes v = e^beta - 1 to q / v on each bond, so the condition is v1 v2 = q. For Ising
 * spins that is sinh(2 J1) sinh(2 J2) = 1. It takes the two betas and then q. */
static bool is_above_self_dual(const void *numbers, double temperature)
{
    const double *of = numbers;
    return !(expm1(of[0] / temperature) * expm1(of[1] / temperature) > of[2]);
}

double disorder_self_dual_temperature(const struct system *system)
{
    double betas[2];
    for (int i = 0; i < 2; i++)
        betas[i] = 2 * (system->sets[i].of[FIELD_SIGMA] + system->sets[i].of[FIELD_SIGMA_TAU]);
    if (system->geometry.lattice != &lattices[LATTICE_SQUARE] || !system_is_potts(system) ||
        system->disorder.probability != 0.5 || !(betas[0] > 0 && betas[1] > 0))
        return NAN;
    return root_find(2 * fmax(betas[0], betas[1]), 0, is_above_self_dual,
                     (double[]){betas[0], betas[1], system->states[0]});
}
