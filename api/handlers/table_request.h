/* What the routes that read a user's table share. */
#pragma once

#include "api/request.h"
#include "schema/table/point_input.h"

/* For the list of a route's parameters. */
#define TABLE_PARAMETERS "decimal columns where table"

/* `max_bytes` is the route's limit on its body, to which gzip is held once it is inflated. The
 * options point into the request. */
bool request_table_options(const struct request *request, size_t max_bytes,
                           struct table_options *out, struct error *error);

/* Reads the body of a route whose limit is MAX_TABLE_BYTES, in any form that docs/tables.md lists.
 * On success the caller releases *out, as finish_points does. */
bool request_points(const struct request *request, const struct role_list *roles,
                    struct point_input *out, struct error *error);

/* Adds `columns` to the reply's document, appends the reader's warnings to its `warnings`, releases
 * the input and returns the document. If that is NULL, because the work on the points failed, any
 * doubt about the columns is added to the error instead. */
cJSON *finish_points(struct point_input *input, cJSON *document, struct error *error);
