/* Recognises the columns that only count the rows: steps, times, and the index of a data frame. */
#pragma once

#include "schema/table/frame.h"

/* Whether its name or its place makes it worth reading the column to find out. */
bool time_column_is_likely(const struct frame *frame, const struct frame_column *column);

/* The steps of a column of time that differ from the usual one, apart from those that fall back. */
struct uneven_steps {
    bool matter; /* they are more than a stray gap, or a short step at the end of a run */
    size_t count, total;
    double usual, first_from, first_to;
};

/* The column is split into replicas. */
struct uneven_steps time_column_uneven_steps(const struct frame_column *column);

/* The column is split into replicas. It may fall back now and then, as after a resume. */
bool time_column_is(const struct frame *frame, const struct frame_column *column);
