/* The phases of a scan: what is ordered on each stretch of its line. */
#pragma once

#include "engine/analysis/study/finder/onsets.h"

/* Fills the phases from the transitions, which must be in the order of the scan. Where no
 * transition was found but one may lie, a stretch of its own lists the fields as unclear. They
 * cover the line as far as the largest size does. */
void stretches_find(const struct orders *orders, const struct onsets *onsets,
                    struct transitions *out);

/* The phase that an order parameter has on both sides of a transition, or PHASE_UNCLEAR if it takes
 * part in it. */
enum phase stretches_phase_across(const struct transitions *all,
                                  const struct transition *transition,
                                  struct order_parameter order);
