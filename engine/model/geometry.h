/* A finite piece of a lattice. Cells are numbered with x running fastest, and the sites of a cell
 * are consecutive. */
#pragma once

#include "engine/model/lattice.h"

/* What becomes of the bonds that would leave the lattice along an axis. An open boundary drops
 * them. An antiperiodic one joins them to the opposite side as a periodic one does, but across
 * that seam sigma and tau each meet the negative of their neighbour. */
enum boundary { BOUNDARY_PERIODIC, BOUNDARY_OPEN, BOUNDARY_ANTIPERIODIC, BOUNDARY_COUNT };
extern const char *const boundary_names[BOUNDARY_COUNT];

enum { MIN_SIZE = 2, MAX_ASPECT = 4096 };

/* An axis that the lattice lacks is periodic, with an aspect and a side of 1. */
struct geometry {
    const struct lattice *lattice;  /* NULL stands for no geometry at all: a bare graph */
    uint32_t size;                  /* L, the length that observables scale with */
    uint32_t sides[MAX_DIMENSIONS]; /* in cells: the size times the aspect */
    uint32_t aspect[MAX_DIMENSIONS];
    enum boundary boundaries[MAX_DIMENSIONS];
};

/* L cells along each axis, and periodic. */
struct geometry geometry_of(const struct lattice *lattice, uint32_t size);

/* Sets the size, and the sides that follow from it and the aspect. */
void geometry_resize(struct geometry *geometry, uint32_t size);

/* The largest size at which this aspect has no more cells than the lattice allows. It is below
 * MIN_SIZE if there is none. */
uint32_t geometry_max_size(const struct geometry *geometry);

uint64_t geometry_cells(const struct geometry *geometry);
uint64_t geometry_sites(const struct geometry *geometry);
uint64_t geometry_bonds(const struct geometry *geometry);
bool geometry_is_bipartite(const struct geometry *geometry);

/* Whether it is a lattice that is periodic along every axis. A bare graph is not. */
bool geometry_is_periodic(const struct geometry *geometry);

/* Whether any axis has this boundary. */
bool geometry_has_boundary(const struct geometry *geometry, enum boundary boundary);

/* Whether some side is other than L. */
bool geometry_has_aspect(const struct geometry *geometry);

/* Whether two geometries differ in nothing but their size, so that they can be fitted together. */
bool geometry_same_shape(const struct geometry *a, const struct geometry *b);

/* Whether F, the susceptibility at the smallest momentum, and with it xi are defined. They need a
 * periodic lattice: with any other boundary, the magnetization and the waves are not its modes. */
bool geometry_has_momentum(const struct geometry *geometry);

uint32_t geometry_longest_side(const struct geometry *geometry);

/* Whether F is averaged over this axis. The smallest momentum lies along the longest sides. */
bool geometry_has_momentum_along(const struct geometry *geometry, uint32_t axis);

/* The second-moment correlation length (4.17), from the ratio chi / F. */
double geometry_correlation_length(const struct geometry *geometry, double chi_over_f);

/* Writes geometry_bonds bonds. Along a side of 2 cells, a pair of sites may share two. */
void geometry_list_bonds(const struct geometry *geometry, struct bond *out);

/* For each bond in that order, writes 1 if antiperiodic boundaries negate it, and 0 if not. */
void geometry_list_twists(const struct geometry *geometry, uint8_t *out);
