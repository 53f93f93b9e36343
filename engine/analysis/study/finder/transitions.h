/* Every transition that a scan crosses. */
#pragma once

#include "engine/analysis/study/finder/locus.h"

struct crossing {
    struct estimate coupling;
    char observable[OBSERVABLE_NAME_SIZE];
    const struct curve *small, *large;
};

/* Transitions come in the order in which the scan meets them. Everything borrows the curves. */
struct transitions {
    size_t count;
    struct transition *items;
    size_t crossing_count;
    struct crossing *crossings; /* of successive sizes, in each Binder cumulant and xi / L */
};

/* The curves must have been reweighted. */
void transitions_find(const struct curves *curves, struct transitions *out, struct doubts *doubts);
void transitions_release(struct transitions *transitions);
