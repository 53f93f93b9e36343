/* Where along a scan one order parameter is ordered, where it is not, and where that is unclear. */
#pragma once

#include "engine/analysis/study/finder/profile.h"

/* A range of the coupling, from a point of one phase to a point of the other. It reaches out to
 * where chi alone shows them, since corrections to scaling shift the change of the cumulant. */
struct bracket {
    double low, high;
    double middle;         /* between the last clear sign of one phase and the first of the next */
    bool is_ordered_above; /* at high */
};

static inline double bracket_ordered_end(struct bracket bracket)
{
    return bracket.is_ordered_above ? bracket.high : bracket.low;
}

/* Whether they overlap, and are ordered on the same side. */
static inline bool brackets_meet(struct bracket a, struct bracket b)
{
    return a.is_ordered_above == b.is_ordered_above && a.low < b.high && b.low < a.high;
}

struct span {
    double low, high;
};

struct phase_map {
    enum phase first; /* the clear phase at the lowest coupling, if there is any */
    size_t bracket_count;
    struct bracket *brackets; /* each change of phase, by rising coupling */

    /* Outside the brackets: where chi grows as it might at a transition, and the cumulant does not
     * say on which side of one this is. */
    size_t unclear_count;
    struct span *unclear;
};

struct phase_map phase_map_of(const struct profile *profile);
void phase_map_release(struct phase_map *map);
