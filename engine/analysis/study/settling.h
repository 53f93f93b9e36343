/* Whether a transition's exponents have reached their limits, as far as its sizes can show. */
#pragma once

#include "engine/analysis/study/scaling/exponents.h"

/* Warns of crossover for all exponents if one is impossible, if they are those of the neighbourhood
 * of a multicritical point, or if the model is known to need far larger sizes. Returns whether the
 * data alone are clear of crossover in 1/nu, whatever is known of the model. */
bool settling_check(const struct exponent_request *request, struct exponents *all);

/* Whether 1/nu would stay well below d, its value at a transition of first order, even if it rose
 * as fast as its effective values allow. That takes three sizes. */
bool settles_below_first_order(const struct exponents *all);
