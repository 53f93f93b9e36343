/* A user's time series, as JSON or as text. docs/tables.md lists the forms. */
#pragma once

#include <stddef.h>

#include "engine/base/error.h"
#include "schema/table/options.h"

struct series_column {
    char *name;     /* valid UTF-8; "column_1" and so on where the input names none */
    double *values; /* finite; the replicas one after another */
    size_t replica_count;
    size_t *replica_lengths; /* each at least 1 */
};

struct series_input {
    size_t column_count; /* at least 1 */
    struct series_column *columns;
    size_t text_count;
    char **text_names; /* of a table's columns of words, which are left out */
};

/* On failure *out holds nothing to release. */
bool series_input_read(const char *bytes, size_t size, const struct table_options *options,
                       struct series_input *out, struct error *error);
void series_input_release(struct series_input *input);
