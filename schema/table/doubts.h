/* Warns of a reading of a table of points that its names or its numbers speak against. */
#pragma once

#include "schema/table/roles.h"

/* Adds at most one warning to the frame, with the ?columns= or ?where= that would settle it. */
void doubts_review(struct frame *frame, const struct role_choice *choice, size_t row_count);
