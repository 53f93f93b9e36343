/* A user's table of L, value and error, as JSON or as text. docs/tables.md lists the forms. */
#pragma once

#include "engine/analysis/fit.h"
#include "engine/base/error.h"
#include "schema/table/options.h"

/* On success the caller frees *points. Sizes and errors are positive, and all is finite.
 * (*lines)[i], also to be freed, is where points[i] came from: its line, or 0 in JSON. */
bool fit_input_read(const char *bytes, size_t size, const struct table_options *options,
                    struct fit_point **points, size_t **lines, size_t *count, struct error *error);
