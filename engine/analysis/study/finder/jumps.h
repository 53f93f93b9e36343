/* The transitions of first order that a scan crosses.
 *
 * Crossings of the Binder cumulant place these badly: its finite-size scaling is another, and runs
 * that are held in a phase shift them. They are placed by the jobs that have weighed two phases,
 * unless they are so weak that no run is held. */
#pragma once

#include "engine/analysis/study/transition.h"

/* Adds each to *found, in place of whatever the crossings made of it. The curves must be those of
 * a lattice. */
void jumps_find(const struct curves *curves, const struct curve *smallest,
                const struct curve *largest, struct transitions *found);
