/* Takes the sums of sums.h one site at a time, which suits any graph and any number of states.
 * Spins are in the form of spin_of. */
#pragma once

#include "engine/measure/sums.h"

struct site_sums;

/* The system must outlive it. */
struct site_sums *site_sums_create(const struct system *system);
void site_sums_destroy(struct site_sums *sums); /* takes NULL */

/* Adds one row of a lattice along x. Rows are numbered with y running fastest. */
void site_sums_add_row(struct site_sums *sums, size_t row, const uint16_t *spins);

/* Adds every site of the lattice or the graph. */
void site_sums_add_all(struct site_sums *sums, const uint16_t *spins);

/* Fills the magnetizations and F from what was added, and starts again from nothing. */
void site_sums_measure(struct site_sums *sums, struct sample *out);
