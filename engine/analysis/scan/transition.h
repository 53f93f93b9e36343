/* One transition of a scan, and its exponents. */
#pragma once

#include "engine/analysis/scaling/exponents.h"
#include "engine/analysis/scan/locate.h"

enum transition_order { ORDER_UNDECIDED, ORDER_CONTINUOUS, ORDER_FIRST };
extern const char *const transition_orders[3];

struct transition {
    struct estimate coupling; /* extrapolated in L */
    struct order_parameter order;
    enum transition_order kind;
    const struct curve *smallest, *largest;
    struct posterior posterior;
    struct exponents exponents; /* the static ones; none at a transition of first order */
};

/* Fills the kind and the exponents of a transition whose place is known, from the curves by rising
 * size. The errors include that of the place. */
void transition_fit_exponents(struct transition *transition, const struct curve *const *curves,
                              size_t count, const struct line *line);
