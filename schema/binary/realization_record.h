/* What the summary of a realization of the disorder holds after its blocks.
 *
 *   blocking: the number of tracks, and for each its name (the channel, then the field from bit 32,
 *             and at bit 40 whether it is squared), its origin, and for each level that has a block
 *             the sum of squares and, if one waits, its sum
 *   thinned:  for each column its origin, the low bytes of the codes in use, and their high bytes
 */
#pragma once

#include "engine/measure/statistics.h"
#include "schema/binary/envelope.h"

void realization_put(struct buffer *payload, const struct statistics *statistics);

/* Fills statistics whose count is set, and which have no blocking yet. Returns false for a track
 * that the layout cannot have; the cursor tells whether the payload was too short. */
bool realization_take(struct cursor *cursor, struct statistics *statistics);

/* The most that realization_put appends for these statistics, at any count. */
size_t realization_most_bytes(const struct statistics *statistics);
