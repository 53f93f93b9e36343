/* Builds and prints JSON. cJSON's own printer rounds doubles, so it is never used. */
#pragma once

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stdint.h>

#include "engine/analysis/statistics/estimate.h"
#include "schema/buffer.h"

cJSON *json_object(void);
cJSON *json_array(void);

/* Each adds a member to an object, or replaces the one of that name; with a NULL name it appends
 * to an array. Each returns what it added, which the parent owns. */
cJSON *json_put(cJSON *parent, const char *name, cJSON *value);
cJSON *json_put_object(cJSON *parent, const char *name);
cJSON *json_put_array(cJSON *parent, const char *name);
cJSON *json_put_copy(cJSON *parent, const char *name, const cJSON *value); /* NULL gives null */
cJSON *json_put_string(cJSON *parent, const char *name, const char *text); /* likewise */
cJSON *json_put_number(cJSON *parent, const char *name, double value);     /* null unless finite */
cJSON *json_put_count(cJSON *parent, const char *name, uint64_t value);
cJSON *json_put_bool(cJSON *parent, const char *name, bool value);
cJSON *json_put_estimate(cJSON *parent, const char *name, struct estimate estimate);

/* On one line, or indented with the innermost objects and lists on one line each. */
void json_print(const cJSON *value, struct buffer *out);
void json_print_pretty(const cJSON *value, struct buffer *out);

/* Prints on one line and deletes the value. The caller frees the text. */
char *json_into_text(cJSON *value);
