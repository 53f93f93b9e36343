/* Adds larger sizes to a study whose target chooses them. A new size gets a job for each model and
 * algorithm, as one that a user adds does, and in a scan also jobs about each transition. */
#pragma once

#include "engine/analysis/plan/draft.h"

enum { MAX_SIZES_AHEAD = 10 };

/* Whether the target chooses them, and no job of the largest has been cancelled. */
bool sizes_are_open(const struct draft *draft);

/* The sizes that could follow, in their order. There are none once something else is in the way. */
size_t sizes_ahead(const struct draft *draft, uint32_t out[MAX_SIZES_AHEAD]);

/* The cost of the first runs of one of those. */
double sizes_first_cost(const struct draft *draft, uint32_t size);

/* Adds those first runs, unless the round has them. Returns false if the budget has no room. */
bool sizes_add(struct draft *draft, uint32_t size, const char *reason);

/* Adds the next size if a stretch of a scan is in no clear phase. */
void sizes_clarify(struct draft *draft);
