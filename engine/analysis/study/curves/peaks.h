/* The maxima of a reweighted curve. */
#pragma once

#include "engine/analysis/study/curves/track.h"

struct peak {
    struct estimate coupling;
    struct estimate height;
};

enum { MAX_PEAKS = 8 };

/* Those from which the track falls by four errors on both sides, before any gap. Returns their
 * number. */
size_t peaks_find(const struct track *track, struct peak out[MAX_PEAKS]);

/* Whether it is one of those whose peaks mark a transition: heat_capacity and connected_chi. */
bool peaks_at_transitions(const struct observable *observable);
