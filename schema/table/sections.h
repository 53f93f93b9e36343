/* Finds the tables of a text that holds several, such as the log of two runs. Each is marked by a
 * line of names, no comment, that stands above a row with a number for each name. */
#pragma once

#include "schema/table/header.h"

#define SECTIONS_LISTED 3

struct section {
    struct text_line heading;
    size_t row_count;   /* up to the first line that does not begin with a number */
    struct lines lines; /* with the text around it, but without the rows of its neighbours */
};

struct sections {
    size_t count;
    size_t most_rows;                       /* in any of them */
    struct section listed[SECTIONS_LISTED]; /* the first ones */
    struct section wanted;                  /* if there are that many */
};

/* `wanted` counts from 1, and may be 0. The result points into the text. */
void sections_find(struct lines lines, name_test *is_known, size_t wanted, struct sections *out);

/* Says how many tables there are, which must be several, where they are, and how to choose one. */
struct sections_description {
    char text[440];
} sections_describe(const struct sections *sections);
