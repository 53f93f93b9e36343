/* A text table, read row by row in constant memory. It points into the text and owns nothing. */
#pragma once

#include "schema/table/decimal_mark.h"
#include "schema/table/header.h"

struct table_rules {
    bool pairs;          /* a value may be written with its error, and then takes two columns */
    name_test *is_known; /* names that tell a header from a title */
};

struct table_column {
    struct span name;    /* may be empty */
    size_t cell;         /* its place in a row, counting columns that are empty throughout */
    struct cell typical; /* its cell in a typical row */
};

struct table {
    size_t column_count;
    struct table_column columns[ROW_MAX_CELLS];
    struct header header;
    struct shape shape;
    size_t row_count; /* so far */
    struct line line; /* the current row */
    struct row row;
    struct lines lines;
    struct decimal_mark decimal;
};

/* Finds the columns. Fails unless there is at least one row. */
bool table_open(struct span text, const struct table_options *options, struct table_rules rules,
                struct table *out, struct error *error);

/* The line to blame for the columns: the header, or a typical row if there is none. */
const struct line *table_heading(const struct table *table);

/* Calls `visit` with each row as the current one, until it or the table fails. */
bool table_read(struct table *table, bool (*visit)(void *context, struct error *error),
                void *context, struct error *error);

const struct cell *table_cell(const struct table *table, size_t column);

/* The finite number in a column of the current row. */
bool table_number(struct table *table, size_t column, double *out, struct error *error);

/* Puts the current line and the column before the error's message, and returns false. */
bool table_locate(const struct table *table, size_t column, struct error *error);
