/* Where the curves of two sizes cross. */
#pragma once

#include "engine/analysis/study/finder/phase_map.h"
#include "engine/analysis/study/transition.h"

/* In any measure but ORDEREDNESS and LOG_CHI. The error includes the interpolation, and no drift
 * with L. NO_ESTIMATE if the two do not clearly cross within the bracket. */
struct estimate crossing_locate(const struct curve *small, const struct curve *large,
                                struct order_parameter order, enum order_measure measure,
                                struct bracket bracket);

/* Adds those of every field, for each two successive sizes of one algorithm. */
void crossings_find(const struct curves *curves, struct transitions *out);
