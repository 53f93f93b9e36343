/* Sorts the rows of a frame into replicas. */
#pragma once

#include "schema/table/frame.h"

/* Splits each column in use by `labels`, which are replaced by the replicas' numbers and keep the
 * order of the rows. Replicas come in the order in which they first appear. With NULL labels,
 * each column that has no replicas yet becomes one. */
bool replicas_split(struct frame *frame, struct frame_column *labels, struct error *error);

/* The row in which a sample of a replica stood before the split. */
size_t replicas_row(const struct frame_column *labels, size_t replica, size_t sample);
