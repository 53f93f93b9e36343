#include "engine/model/lattice.h"

/* The axes of the triangular and honeycomb lattices meet at 120 degrees, which stretches the
 * reciprocal lattice by 2 / sqrt(3). */
#define HEXAGONAL_MOMENTUM 1.1547005383792515

const struct lattice lattices[LATTICE_COUNT] = {
    [LATTICE_SQUARE] = {.name = "square",
                        .dual = "square",
                        .max_size = 32768,
                        .dimensions = 2,
                        .cell_sites = 1,
                        .cell_bonds = 2,
                        .bonds = {{0, 0, {1, 0}}, {0, 0, {0, 1}}},
                        .momentum = 1,
                        .sublattices = SUBLATTICES_BY_PARITY},
    [LATTICE_TRIANGULAR] = {.name = "triangular",
                            .dual = "honeycomb",
                            .max_size = 16384,
                            .dimensions = 2,
                            .cell_sites = 1,
                            .cell_bonds = 3,
                            .bonds = {{0, 0, {1, 0}}, {0, 0, {0, 1}}, {0, 0, {1, 1}}},
                            .momentum = HEXAGONAL_MOMENTUM,
                            .sublattices = SUBLATTICES_NONE},
    [LATTICE_HONEYCOMB] = {.name = "honeycomb",
                           .dual = "triangular",
                           .max_size = 8192,
                           .dimensions = 2,
                           .cell_sites = 2,
                           .cell_bonds = 3,
                           .bonds = {{1, 0, {0, 0}}, {1, 0, {1, 0}}, {1, 0, {1, 1}}},
                           .position = {{0, 0}, {2.0 / 3, 1.0 / 3}},
                           .momentum = HEXAGONAL_MOMENTUM,
                           .sublattices = SUBLATTICES_WITHIN_CELL},
    [LATTICE_CUBIC] = {.name = "cubic",
                       .max_size = 640,
                       .dimensions = 3,
                       .cell_sites = 1,
                       .cell_bonds = 3,
                       .bonds = {{0, 0, {1, 0, 0}}, {0, 0, {0, 1, 0}}, {0, 0, {0, 0, 1}}},
                       .momentum = 1,
                       .sublattices = SUBLATTICES_BY_PARITY},
};

uint64_t lattice_cells(const struct lattice *lattice, uint32_t size)
{
    uint64_t cells = 1;
    for (uint32_t axis = 0; axis < lattice->dimensions; axis++)
        cells *= size;
    return cells;
}

bool lattice_is_bipartite(const struct lattice *lattice, uint32_t size)
{
    return lattice->sublattices == SUBLATTICES_WITHIN_CELL ||
           (lattice->sublattices == SUBLATTICES_BY_PARITY && size % 2 == 0);
}

static uint32_t step_from(uint32_t cell, const uint32_t *step, uint32_t dimensions, uint32_t size)
{
    uint32_t result = 0, stride = 1;
    for (uint32_t axis = 0; axis < dimensions; axis++, cell /= size, stride *= size) {
        uint32_t coordinate = cell % size + step[axis];
        result += (coordinate < size ? coordinate : 0) * stride;
    }
    return result;
}

void lattice_list_bonds(const struct lattice *lattice, uint32_t size, struct bond *out)
{
    const uint64_t cells = lattice_cells(lattice, size);
    for (uint32_t cell = 0; cell < cells; cell++) {
        for (uint32_t i = 0; i < lattice->cell_bonds; i++) {
            const struct cell_bond *bond = &lattice->bonds[i];
            uint32_t other = step_from(cell, bond->step, lattice->dimensions, size);
            *out++ = (struct bond){cell * lattice->cell_sites + bond->from,
                                   other * lattice->cell_sites + bond->to};
        }
    }
}
