/* The sizes that a plan may choose: 4, 6, 8, 12, 16, 24 and so on, each rounded up until every
 * order of the lattice's sublattices fits. */
#pragma once

#include "engine/model/system.h"

enum { MAX_FIRST_RUNGS = 4 };

/* The sizes to start from, none above `max_size`. Returns their number, which is under 2 if that
 * leaves too few. */
size_t ladder_first(const struct geometry *shape, bool has_jump, uint32_t max_size,
                    uint32_t out[MAX_FIRST_RUNGS]);

/* The size after this one, or 0 if there is none up to `max_size`. It takes three to six times as
 * long: twice the size on a plane, and the next rung in a cube or at a jump, where the time to
 * cross between the phases grows exponentially. */
uint32_t ladder_next(const struct geometry *shape, bool has_jump, uint32_t size, uint32_t max_size);
