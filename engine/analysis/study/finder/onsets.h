/* From the changes of phase of single order parameters to the transitions of the system. */
#pragma once

#include "engine/analysis/study/finder/orders.h"
#include "engine/analysis/study/transition.h"

/* One order parameter setting in. */
struct onset {
    const struct mapped_order *order;
    struct bracket bracket;
    double coupling; /* that of its transition */
};

struct onsets {
    size_t count;
    struct onset *items;
};

/* Adds a transition for each change of phase, or for several that cannot be told apart; the
 * strongest field speaks for those. Returns the changes, less those of fields that merely follow.
 * The caller frees the items. */
struct onsets onsets_find(const struct orders *orders, struct transitions *out);

/* Moves each to the nearest transition, after some of those have been placed anew. */
void onsets_follow(const struct onsets *onsets, const struct transitions *transitions);
