/* Fits a round into the CPU time that is left. This is all of a plan that depends on a clock. */
#pragma once

#include "engine/analysis/plan/draft.h"

/* The first runs of a size often turn out too short, and must then be run on. */
#define NEW_SIZE_MARGIN 2

/* Whether there is room for the steps from this one on, with that margin. */
bool budget_allows(const struct draft *draft, size_t first_step);

/* Shortens the round as far as it must, and returns whether it did. The first runs of a new size
 * stay whole, since a size that cannot be trusted is worse than none. */
bool budget_cut(struct draft *draft);
