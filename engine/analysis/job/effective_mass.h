/* The mass m = 1 / xi of the lightest state in a wall correlation, from its effective masses. Here
 * lengths count layers. */
#pragma once

#include "engine/analysis/statistics/resampled.h"

/* The m for which cosh(m (side / 2 - r)) falls by this logarithm from r = `near` to r = `far`. None
 * unless it falls. */
struct resampled mass_from_fall(const struct resampled *log_fall, double side, double near,
                                double far);

/* The effective masses at correlation_distance(0), (1), ..., as far as they stand out from the
 * noise. */
struct masses {
    size_t count;
    struct resampled *items;
};

/* The first that is taken at least one decay length out, or else the last; it is a little too
 * large. INFINITY if there is none. */
double masses_rough(const struct masses *masses);

struct mass_plateau {
    size_t index;
    double bias; /* a bound on what heavier states still add to the mass there; NAN if unknown */
};

/* The nearest effective mass whose bias is small beside its noise, if the next state is at least
 * `gap` heavier. */
struct mass_plateau masses_plateau(const struct masses *masses, double gap);
