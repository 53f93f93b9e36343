/* What to scan next, where a transition is missing or poorly placed. */
#pragma once

#include "engine/analysis/study/transition.h"

/* The curves in which transitions are looked for. */
struct search {
    const struct line *line;
    size_t count;
    const struct curve **by_size; /* those that have nodes */
    const struct curve *smallest, *largest;
};

static inline uint32_t size_of(const struct curve *curve)
{
    return curve->system.geometry.size;
}

bool is_critical_throughout(const struct curve *curve);

void warn_if_coarse(const struct search *search, const struct transition *transition,
                    struct doubts *doubts);

/* `seen` is the only phase that the scan has met, if there is one. */
void explain_absence(const struct search *search, enum phase seen, struct doubts *doubts);
