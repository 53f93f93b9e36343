/* Where along a scan one order parameter sets in. */
#pragma once

#include "engine/analysis/statistics/posterior.h"
#include "engine/analysis/study/curves/track.h"

/* A range of the coupling with one transition in it, and no more of either phase than it takes. */
struct bracket {
    double low, high;
    double middle; /* from locate_brackets: between the last clear signs of the two phases */
};

enum { MAX_BRACKETS = 8 };

struct brackets {
    size_t count;
    struct bracket items[MAX_BRACKETS];
    enum phase last_phase; /* without a bracket, the only phase that was seen */
};

/* Compares the smallest size's Binder cumulant with the largest's. */
struct brackets locate_brackets(const struct curve *smallest, const struct curve *largest,
                                struct order_parameter order);

/* Where the Binder cumulant and xi / L of all the curves, by rising size, best look like constants
 * with corrections to scaling. So it is extrapolated in L, and its width includes the corrections,
 * the statistical errors and the interpolation across gaps. */
void locate_transition(const struct curve *const *curves, size_t count,
                       struct order_parameter order, struct bracket bracket, struct posterior *out);

/* Where two curves cross, in any measure but ORDEREDNESS. The error includes the interpolation,
 * and no drift with L. NO_ESTIMATE if they do not clearly cross within the bracket. */
typedef struct estimate crossing_locator(const struct curve *small, const struct curve *large,
                                         struct order_parameter order, enum order_measure measure,
                                         struct bracket bracket);
crossing_locator locate_crossing;
