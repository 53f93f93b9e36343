/* Recognises the columns that only count the rows: steps, times, and the index of a data frame. */
#pragma once

#include "schema/table/frame.h"

/* Whether its name or its place makes it worth reading the column to find out. */
bool time_column_is_likely(const struct frame *frame, const struct frame_column *column);

/* The column is split into replicas. It may fall back now and then, as after a resume. */
bool time_column_is(const struct frame *frame, const struct frame_column *column);
