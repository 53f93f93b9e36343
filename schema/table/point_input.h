/* A user's table of points, for a fit or a collapse. docs/tables.md lists the forms. */
#pragma once

#include "schema/table/options.h"
#include "schema/table/roles.h"

extern const struct role_list fit_roles;      /* L, value and error */
extern const struct role_list collapse_roles; /* L, coupling, value and error */

/* All is finite, and the size and the error are positive. */
struct table_point {
    double size;
    double coupling; /* 0 if the table has no such role */
    double value;
    double error; /* absolute, however the table gave it */
    size_t row;   /* for PLACE(input->frame, row) */
};

struct point_input {
    size_t count;               /* at least 1 */
    struct table_point *points; /* in the table's order, without the rows that repeat another */
    struct role_choice choice;  /* which columns were read as what */
    double error_share;         /* as by role_error_share */
    struct frame *frame;        /* it holds the warnings, and the columns of the choice */
};

/* `bytes` is as in frame_read. On failure *out holds nothing to release. */
bool point_input_read(const char *bytes, size_t size, const struct table_options *options,
                      const struct role_list *roles, struct point_input *out, struct error *error);
void point_input_release(struct point_input *input);
