/* Adds how a target stands to results that have been printed. Each function takes the results'
 * `target`, and one piece of whole lines, which runs from `start` to the end of `out`. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

/* A comment before the first piece. */
void latex_add_target(const cJSON *target, bool is_first, size_t start, struct buffer *out);

/* Four more columns at the end of every row. */
void csv_add_target(const cJSON *target, bool is_first, size_t start, struct buffer *out);
