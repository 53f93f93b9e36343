/* What the caller wants of a table, and the reader of each format. Each fills an empty frame. */
#pragma once

#include "schema/table/frame.h"
#include "schema/table/header.h"
#include "schema/table/options.h"

struct frame_request {
    const struct table_options *options;
    bool points;         /* the rows are points with errors, not the samples of series */
    name_test *is_known; /* names that tell a header from a title */
    /* Sets the use of each column, from its name alone. */
    bool (*choose)(struct frame *frame, void *context, struct error *error);
    void *context;
};

/* Takes decoded text. It reads only the columns that are chosen, and the rows that are wanted. */
bool frame_read_text(struct span text, const struct frame_request *request, struct frame *frame,
                     struct error *error);

/* These two read everything, and leave the choice to the caller. */
bool frame_read_json(struct span text, bool points, struct frame *frame, struct error *error);
bool frame_read_npy(struct span bytes, struct frame *frame, struct error *error);

#define NPY_SIGNATURE "\x93NUMPY"
