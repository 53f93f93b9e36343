/* Random bonds: which bonds of a realization take the second couplings, and what is known of them.
 *
 * The choice is a function of (seed, realization, cell, bond within the cell). It is therefore the
 * same for every algorithm, path, boundary and temperature, and is never stored. */
#pragma once

#include "engine/model/grid.h"
#include "engine/model/system.h"

/* Sets the bit `flag` in the entry of each bond that takes the second couplings. Bonds are in the
 * order of geometry_list_bonds. */
void disorder_mark_list(const struct system *system, uint8_t flag, uint8_t *bonds);

/* Sets the same bonds in each direction's `second` plane, and returns their number. */
uint64_t disorder_mark_planes(const struct system *system, const struct grid *grid);

/* The T for which both sets of couplings over T are each other's duals, and as likely as each
 * other, which puts one Ising or Potts field on the square lattice at its transition. Otherwise
 * NAN. */
double disorder_self_dual_temperature(const struct system *system);
