/* The conditions of ?where=T=2.27,L>=16, which a row must all meet. */
#pragma once

#include "schema/table/frame.h"

struct where {
    size_t count;
    struct condition {
        size_t column;
        const struct comparison *comparison;
        double value; /* as by frame_label */
    } conditions[16];
};

/* `text` is NULL if there are no conditions. Marks the columns that a
 * condition fixes. */
bool where_parse(const char *text, struct frame *frame, struct where *out, struct error *error);

/* `cells` has a place for each column, of which only those in a condition are read. */
bool where_holds(const struct where *where, const double *cells);

/* Reports that no row is left, with the cells of one that was refused. Returns false. */
bool where_fail(const struct where *where, const struct frame *frame, const double *cells,
                struct error *error);
