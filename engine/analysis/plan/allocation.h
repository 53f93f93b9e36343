/* Shares the next round among the sizes of a fit, where it lowers the error most for its cost. */
#pragma once

#include "engine/analysis/plan/projection.h"

/* A round that is meant to be the last is longer than the forecast asks for, by a margin. It then
 * seldom matters whether its error comes out a little small or a little large, so that stopping
 * does not select the small ones. For the same reason, a round that cannot be the last leaves at
 * least this factor for later. */
#define LEAST_LAST_STEP 3.0

/* A round multiplies the cost by no more than this, since the best shares change with the data. */
#define MOST_COST_GROWTH 8.0

/* What more data at one size of a projection cost. Its unit is the data that the size has, or would
 * have after its first runs. */
struct price {
    double data, cost; /* of that unit */
    double limit;      /* the most units that it can have */
    double overhead;   /* of a size that has no runs yet: the cost of its other first runs */
};

struct allocation {
    double factors[MAX_SCALING_POINTS]; /* by which the data of each present size are to grow */

    /* How many sizes of the prospect the cheapest way to the target takes. If the round adds
     * none, the factors say how to make do without. */
    size_t new_sizes;

    /* Forecasts: all that is still to be spent, and the part of it in those factors. The first is
     * NAN if it does not reach the target. */
    double whole_cost, round_cost;

    /* If the target is clearly out of reach: about the least error that these sizes can give, and
     * whether the limits alone are to blame. */
    bool is_out_of_reach, is_at_limit;
    double least_error;
};

/* Every factor stays 1 if the target is out of reach and a longer run would gain little. */
struct allocation allocate_round(const struct projection *projection, const struct price *prices,
                                 double wanted_error);
