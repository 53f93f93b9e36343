/* A geometry laid out for work on 64 sites at a time.
 *
 * A plane holds one bit for each site, in the geometry's order and with no gap between rows, so
 * small and odd lattices fill their words as well as any other. Each bond belongs to one of its
 * two sites, and leads from there a step back in one of a few directions. The bonds of a direction
 * are then a plane too, and the sites at their other ends are a plane shifted. The honeycomb
 * lattice is rows of twice as many sites, of which every second has a bond to the row before. */
#pragma once

#include "engine/base/arena.h"
#include "engine/base/bits.h"
#include "engine/model/geometry.h"

enum {
    BLOCK_WORDS = 8, /* a plane is a whole number of blocks */
    BLOCK_SITES = BLOCK_WORDS * WORD_BITS,
    MAX_DIRECTIONS = 3,
    MAX_FAMILIES = 8,
};

/* The first direction is always that of the site before in the same row. */
enum { ALONG_ROW = 0 };

struct direction {
    ptrdiff_t offset;  /* from a site to its neighbour, unless the bond wraps around the lattice */
    uint64_t *present; /* the sites that have such a bond */
    uint64_t *twisted; /* those whose bond antiperiodic boundaries negate; NULL without these */
    uint64_t *second;  /* those whose bond takes the second couplings; NULL without disorder */

    /* The sites whose bond wraps along an axis other than the last, and the offset there. NULL if
     * there are none. Along the last axis the offsets lead into the margin; see grid_wrap. */
    uint64_t *edge;
    ptrdiff_t edge_offset;
};

/* The bonds of one direction that wrap along the same axes, and so have the same offset. Their
 * sites are `count` stretches of `length` sites, `stride` apart. The family that wraps along no
 * axis is given as one stretch, from which the direction's edge must be left out. */
struct bond_family {
    size_t direction;
    uint32_t wrapped_axes; /* bit i for axis i */
    ptrdiff_t offset;
    size_t first, length, stride, count;
};

struct grid {
    size_t sides[MAX_DIMENSIONS]; /* in sites */
    size_t sites;
    size_t words;  /* in a plane, margins aside */
    size_t margin; /* in words, on each side of a plane: shifted reads need no bounds check */
    uint64_t *in_lattice; /* every site; clear in the last block's padding */

    size_t direction_count;
    struct direction directions[MAX_DIRECTIONS];
    size_t direction_of[MAX_CELL_BONDS]; /* each of the lattice's cell_bonds */
    size_t family_count;
    struct bond_family families[MAX_FAMILIES]; /* but for those that an open boundary cuts */
};

/* The grid's own planes come from the arena, and are filled if it has a base. */
void grid_lay_out(struct grid *grid, const struct geometry *geometry, struct arena *arena);

uint64_t *grid_take_plane(const struct grid *grid, struct arena *arena);

/* Copies the end of a plane into the margin before it. */
void grid_wrap(const struct grid *grid, uint64_t *plane);
