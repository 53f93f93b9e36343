/* Rough values for the parameters of a collapse, from nothing but the data. */
#pragma once

#include "engine/analysis/study/collapse/data.h"

/* Tries a grid of places within `range`, and of exponents, for the one at which the curves
 * of different sizes lie closest. A parameter that is not NAN in `held` keeps that value. Returns
 * false if the curves overlap nowhere. */
bool collapse_search(const struct collapse_data *data, const double held[COLLAPSE_PARAMETERS],
                     struct coupling_range range, double out[COLLAPSE_PARAMETERS]);
