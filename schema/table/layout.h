/* Finds the separator, the header and the columns of a text table, and where its rows begin. */
#pragma once

#include "engine/base/error.h"
#include "schema/table/header.h"
#include "schema/table/options.h"

/* It points into the text, and owns nothing. */
struct table_layout {
    struct header header; /* without names unless it fits */
    struct shape shape;
    struct lines above; /* what stands above the rows */
    struct lines lines; /* at the first row */
};

/* Fails if the text is what curl makes of a file when it is called wrongly. Otherwise sets *lines
 * to its start, below any line that states the separator, which is else SEPARATOR_NONE. */
bool table_layout_begin(struct span text, struct lines *lines, char *separator,
                        struct error *error);

/* `pairs` is as in row_split. Fails unless there is at least one row. */
bool table_layout_find(struct lines lines, char separator, enum table_decimal decimal, bool pairs,
                       name_test *is_known, struct table_layout *out, struct error *error);
