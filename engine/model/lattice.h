/* The kinds of lattice, each described by its unit cell. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_DIMENSIONS = 3, MAX_CELL_SITES = 2, MAX_CELL_BONDS = 3 };

struct bond {
    uint32_t a;
    uint32_t b;
};

/* From site `from` of a cell to site `to` of the cell `step` further on. */
struct cell_bond {
    uint32_t from;
    uint32_t to;
    uint32_t step[MAX_DIMENSIONS];
};

enum sublattices { SUBLATTICES_NONE, SUBLATTICES_BY_PARITY, SUBLATTICES_WITHIN_CELL };

struct lattice {
    const char *name;
    const char *dual; /* NULL unless planar */
    uint32_t max_size;
    uint32_t dimensions;
    uint32_t cell_sites;
    uint32_t cell_bonds;
    struct cell_bond bonds[MAX_CELL_BONDS];
    double position[MAX_CELL_SITES][MAX_DIMENSIONS]; /* within the cell, along the axes */
    double momentum;                                 /* the smallest, in units of 2 pi / L */
    enum sublattices sublattices;
};

enum { LATTICE_SQUARE, LATTICE_TRIANGULAR, LATTICE_HONEYCOMB, LATTICE_CUBIC, LATTICE_COUNT };
extern const struct lattice lattices[LATTICE_COUNT];
