/* The limit in L of something that is measured at coexistence.
 *
 * Its corrections fade exponentially in the end, but at the sizes that can be run they follow no
 * simple law, and often change sign. So each is modelled as a falling envelope times a random
 * smooth function of log L, and the result is a Bayesian average over the envelope's shape and
 * size. */
#pragma once

#include <stdbool.h>

#include "engine/analysis/statistics/estimate.h"

enum { MAX_LIMIT_POINTS = 20 };

struct limit_point {
    double size;
    struct estimate estimate;
    double barrier;
};

struct limit_prior {
    /* The envelope is `unit` at the first point, if that has no barrier, give or take a factor
     * of 2. It falls as L^-power or somewhat faster. */
    double unit, power;

    /* Whether the corrections come from states that hold both phases, which the barrier keeps down.
     * If not, the envelope is known, and the data cannot show it to be smaller. */
    bool are_mixed_states;

    double slow_share; /* the size, against `unit`, of a second correction that falls as 1 / L */
};

/* The points rise in size. With just one, the error is that of the prior. */
struct estimate limit_of(const struct limit_point *points, size_t count, struct limit_prior prior);
