/* Whether a run has met two phases, and whether it has gone between them often enough. */
#pragma once

#include "engine/analysis/job/phases/coexistence.h"

/* It holds no pointers, and starts as zeros. */
struct phases {
    bool has_two;
    field_set ordering; /* see struct phase_pair */
    bool is_deep;       /* the barrier exceeds DEEP_BARRIER */
    uint64_t crossings; /* from either to the other */

    /* Whether the crossings are enough to weigh the two. Only then is there a coexistence. */
    bool are_weighed;
    struct coexistence coexistence;
};

/* Warns of a run that may be held in one phase. */
bool phases_analyse(const struct run *run, struct phases *out, struct doubts *doubts,
                    struct error *error);

/* Warns of multicanonical weights that did not converge, and of too few round trips in the share of
 * the run that the series holds. */
void warn_of_walk(const struct run *run, double stored_share, struct doubts *doubts);
