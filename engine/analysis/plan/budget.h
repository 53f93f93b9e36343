/* Fits a round into the CPU time that is left. This is all of a plan that depends on a clock. */
#pragma once

#include "engine/analysis/plan/draft.h"

/* Whether there is room for the first runs of new sizes, which are the steps from this one on. */
bool budget_allows_sizes(const struct draft *draft, size_t first_step);

/* About how much must be left for that, if those runs have this cost. */
double budget_for_sizes(double cost);

/* Shortens the round as far as it must, and returns whether it did. The first runs of a new size
 * stay whole, since a size that cannot be trusted is worse than none. */
bool budget_cut(struct draft *draft);
