/* The phases of a scan: what is ordered on each stretch of its line. */
#pragma once

#include "engine/analysis/study/finder/onsets.h"

/* Fills the phases from the transitions, which must be in the order of the scan. Where no
 * transition was found but one may lie, a stretch of its own lists the fields as unclear. They
 * cover the line as far as the largest size does. */
void stretches_find(const struct orders *orders, const struct onsets *onsets,
                    struct transitions *out);
