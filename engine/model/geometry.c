#include "engine/model/geometry.h"

#include <math.h>
#include <string.h>

#include "engine/base/memory.h"

const char *const boundary_names[BOUNDARY_COUNT] = {"periodic", "open", "antiperiodic"};

struct geometry geometry_of(const struct lattice *lattice, uint32_t size)
{
    struct geometry geometry = {.lattice = lattice, .aspect = {1, 1, 1}};
    geometry_resize(&geometry, size);
    return geometry;
}

void geometry_resize(struct geometry *geometry, uint32_t size)
{
    geometry->size = size;
    for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++)
        geometry->sides[axis] =
            axis < geometry->lattice->dimensions ? size * geometry->aspect[axis] : 1;
}

static uint64_t power(uint64_t base, uint32_t exponent)
{
    return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

uint32_t geometry_max_size(const struct geometry *geometry)
{
    const uint32_t dimensions = geometry->lattice->dimensions;
    uint64_t volume = power(geometry->lattice->max_size, dimensions);
    for (uint32_t axis = 0; axis < dimensions; axis++)
        volume /= geometry->aspect[axis];
    const uint32_t nearest = (uint32_t)lround(pow((double)volume, 1.0 / dimensions));
    return nearest - (power(nearest, dimensions) > volume);
}

uint64_t geometry_cells(const struct geometry *geometry)
{
    return (uint64_t)geometry->sides[0] * geometry->sides[1] * geometry->sides[2];
}

uint64_t geometry_sites(const struct geometry *geometry)
{
    return geometry_cells(geometry) * geometry->lattice->cell_sites;
}

uint64_t geometry_bonds(const struct geometry *geometry)
{
    uint64_t bonds = 0;
    for (uint32_t i = 0; i < geometry->lattice->cell_bonds; i++) {
        const uint32_t *step = geometry->lattice->bonds[i].step;
        uint64_t cells = 1;
        for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++)
            cells *= geometry->sides[axis] -
                     (geometry->boundaries[axis] == BOUNDARY_OPEN ? step[axis] : 0);
        bonds += cells;
    }
    return bonds;
}

bool geometry_is_bipartite(const struct geometry *geometry)
{
    if (geometry->lattice->sublattices != SUBLATTICES_BY_PARITY)
        return geometry->lattice->sublattices == SUBLATTICES_WITHIN_CELL;
    for (uint32_t axis = 0; axis < geometry->lattice->dimensions; axis++)
        if (geometry->sides[axis] % 2 == 1 && geometry->boundaries[axis] != BOUNDARY_OPEN)
            return false;
    return true;
}

bool geometry_has_boundary(const struct geometry *geometry, enum boundary boundary)
{
    for (uint32_t axis = 0; geometry->lattice && axis < geometry->lattice->dimensions; axis++)
        if (geometry->boundaries[axis] == boundary)
            return true;
    return false;
}

bool geometry_is_periodic(const struct geometry *geometry)
{
    return geometry->lattice && !geometry_has_boundary(geometry, BOUNDARY_OPEN) &&
           !geometry_has_boundary(geometry, BOUNDARY_ANTIPERIODIC);
}

uint32_t geometry_longest_side(const struct geometry *geometry)
{
    return MAX(geometry->sides[0], MAX(geometry->sides[1], geometry->sides[2]));
}

bool geometry_has_aspect(const struct geometry *geometry)
{
    return geometry_longest_side(geometry) != geometry->size;
}

bool geometry_same_shape(const struct geometry *a, const struct geometry *b)
{
    return a->lattice == b->lattice && memcmp(a->aspect, b->aspect, sizeof a->aspect) == 0 &&
           memcmp(a->boundaries, b->boundaries, sizeof a->boundaries) == 0;
}

bool geometry_has_momentum(const struct geometry *geometry)
{
    return geometry_is_periodic(geometry);
}

bool geometry_has_momentum_along(const struct geometry *geometry, uint32_t axis)
{
    return geometry_has_momentum(geometry) &&
           geometry->sides[axis] == geometry_longest_side(geometry);
}

double geometry_correlation_length(const struct geometry *geometry, double chi_over_f)
{
    return sqrt(chi_over_f - 1) /
           (2 * sin(M_PI / geometry_longest_side(geometry)) * geometry->lattice->momentum);
}

/* Where a step from a cell leads, and how many boundaries of each kind it crosses. */
struct destination {
    uint32_t cell;
    uint32_t crossed[BOUNDARY_COUNT];
};

static struct destination step_from(const struct geometry *geometry, uint32_t cell,
                                    const uint32_t *step)
{
    struct destination result = {0};
    uint32_t stride = 1;
    for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++) {
        const uint32_t side = geometry->sides[axis], coordinate = cell % side + step[axis];
        if (coordinate < side)
            result.cell += coordinate * stride;
        else
            result.crossed[geometry->boundaries[axis]]++;
        cell /= side;
        stride *= side;
    }
    return result;
}

/* Either output may be NULL. */
static void list(const struct geometry *geometry, struct bond *bonds, uint8_t *twists)
{
    const struct lattice *lattice = geometry->lattice;
    const uint64_t cells = geometry_cells(geometry);
    for (uint32_t cell = 0; cell < cells; cell++) {
        for (uint32_t i = 0; i < lattice->cell_bonds; i++) {
            const struct cell_bond *bond = &lattice->bonds[i];
            const struct destination other = step_from(geometry, cell, bond->step);
            if (other.crossed[BOUNDARY_OPEN] > 0)
                continue;
            if (bonds)
                *bonds++ = (struct bond){cell * lattice->cell_sites + bond->from,
                                         other.cell * lattice->cell_sites + bond->to};
            if (twists)
                *twists++ = other.crossed[BOUNDARY_ANTIPERIODIC] % 2;
        }
    }
}

void geometry_list_bonds(const struct geometry *geometry, struct bond *out)
{
    list(geometry, out, NULL);
}

void geometry_list_twists(const struct geometry *geometry, uint8_t *out)
{
    list(geometry, NULL, out);
}
