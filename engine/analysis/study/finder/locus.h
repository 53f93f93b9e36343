/* One transition of a scan, and its exponents. */
#pragma once

#include "engine/analysis/study/coexistence_limit.h"
#include "engine/analysis/study/finder/locate.h"
#include "engine/analysis/study/scaling/exponents.h"

struct transition {
    struct estimate coupling;               /* extrapolated in L */
    double exact;                           /* see transition_known_place */
    struct order_parameter order_parameter; /* the one that sets in there */
    enum transition_order order;
    bool has_two_peaks;
    struct coexistence_limit limit;         /* at one of first order */
    const struct curve *smallest, *largest; /* of the sizes that placed it */
    struct posterior posterior;
    struct exponents exponents; /* the static ones and z_int; none at a transition of first order */
};

/* Fills the order and the exponents of a transition that is not of first order, from the curves by
 * rising size. The errors include that of the place. */
void transition_fit_exponents(struct transition *transition, const struct curve *const *curves,
                              size_t count, const struct line *line);

/* Where the transition is known to lie, for comparison; else NAN. The only transition of a scan is
 * compared with the known one however far away that is, and one of several only if it is near. */
double transition_known_place(const struct transition *transition, const struct line *line,
                              bool is_alone);
