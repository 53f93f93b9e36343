/* Sets fitted exponents beside what is known of their model. It changes no estimate. */
#pragma once

#include "engine/analysis/study/scaling/exponents.h"
#include "engine/model/exact.h"
#include "engine/update/algorithm.h"

/* Fills in the exact values, bounds and notes, and warns where corrections are known to be
 * logarithmic or nearly so. */
void exponents_compare(struct exponents *exponents, const struct system *system,
                       const struct exact *exact, const struct algorithm *algorithm);
