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
