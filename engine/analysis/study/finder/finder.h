/* Finds the phases of a scan, and every transition between them.
 *
 *   profile    one order parameter at every size
 *   phase_map  where it is ordered, by its change with L
 *   orders     all of them, and what symmetry says of them together
 *   onsets     a transition for each change of phase, placed by locate and held to checks
 *   jumps      those of first order, placed anew
 *   stretches  what is ordered between them
 *   advice     what is missing, and what to scan next */
#pragma once

#include "engine/analysis/study/transition.h"

/* The curves must have been reweighted. */
void transitions_find(const struct curves *curves, struct transitions *out, struct doubts *doubts);
