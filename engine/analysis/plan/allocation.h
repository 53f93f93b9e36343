/* Shares the next round among the sizes of a fit, where it lowers the error most for its cost. */
#pragma once

#include "engine/analysis/plan/projection.h"

/* A round that is meant to be the last is longer than the forecast asks for, by a margin. It then
 * seldom matters whether its error comes out a little small or a little large, so that stopping
 * does not select the small ones. For the same reason, a round that cannot be the last leaves at
 * least this factor for later. */
#define LEAST_LAST_STEP 3.0

/* For each size of a projection. */
struct allocation {
    double costs[MAX_SCALING_POINTS];   /* of the data that it has */
    double limits[MAX_SCALING_POINTS];  /* the largest factor that it can have */
    double factors[MAX_SCALING_POINTS]; /* by which its data are to grow */

    double later_cost; /* a forecast beyond this round; NAN if it does not reach the target */

    /* If the target is clearly out of reach: about the least error that these sizes can give, and
     * whether the limits alone are to blame. */
    bool is_out_of_reach, is_at_limit;
    double least_error;
};

/* The caller sets the costs and the limits. Every factor stays 1 if the target is out of reach and
 * a longer run would gain little. */
void allocate_round(const struct projection *projection, double wanted_error,
                    struct allocation *allocation);
