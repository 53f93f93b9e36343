/* Finds a table's separator and a typical row, by a vote among its first lines with numbers.
 * Neither titles nor a few damaged rows can then decide what the rest must look like. */
#pragma once

#include "schema/table/line.h"
#include "schema/table/row.h"

/* The rows must begin within this many bytes, which bounds the work spent on titles. */
#define SHAPE_WINDOW (1 << 20)

struct shape {
    char separator;
    bool pairs;
    struct text_line line; /* the first typical row */
    struct row row;        /* its cells */
    size_t numbers;        /* how many of them are numbers */
    size_t support;        /* how many of the first lines are like it */
    bool
        is_numbered; /* the rows begin with their number, or with a name in quotes as R writes it */
    /* The rows are like "1,5": two columns of integers, or one with a decimal comma. */
    bool comma_is_ambiguous;
};

/* `stated` is the separator if the file states it, else SEPARATOR_NONE. `pairs` is as in
 * row_split. Returns false if no line in the window has a number. */
bool shape_find(struct lines lines, char stated, bool pairs, struct shape *out);

/* Cuts the typical row again, with another separator. */
void shape_set_separator(struct shape *shape, char separator);
