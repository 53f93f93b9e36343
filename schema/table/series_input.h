/* A user's time series. docs/tables.md lists the forms. */
#pragma once

#include "schema/table/frame.h"
#include "schema/table/options.h"

#define SERIES_MAX_COLUMNS 256

struct series_input {
    size_t count; /* at least 1, and not all are time */
    struct series_column {
        /* Its values are finite, and its replicas, none of them empty, lie one after another. */
        const struct frame_column *data;
        bool is_time;
    } columns[SERIES_MAX_COLUMNS];
    bool has_text; /* the frame's columns of text were left out without the user's saying so */
    struct frame *frame; /* it holds the columns, and the warnings about them all */
};

/* `bytes` is as in frame_read. On failure *out holds nothing to release. */
bool series_input_read(const char *bytes, size_t size, const struct table_options *options,
                       struct series_input *out, struct error *error);
void series_input_release(struct series_input *input);
