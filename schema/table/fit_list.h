/* The points of a fit while they are read, and the two readers that collect them. */
#pragma once

#include "engine/analysis/fit.h"
#include "schema/table/options.h"
#include "schema/table/span.h"

#define FIT_MAX_POINTS 1000

enum fit_role { FIT_SIZE, FIT_VALUE, FIT_ERROR, FIT_ROLE_COUNT };

struct fit_list {
    size_t count;
    struct fit_point points[FIT_MAX_POINTS];
    size_t lines[FIT_MAX_POINTS];
};

/* "L", "value" or "error". */
const char *fit_role_name(enum fit_role role);

/* Sets one number of a point, and extends the list to it. `text` is how the number was written.
 * Fails if it is out of range or the list is full. The caller adds the place. */
bool fit_list_set(struct fit_list *list, size_t index, enum fit_role role, double number,
                  struct span text, struct error *error);

/* `list` starts zeroed. */
bool fit_text_read(struct span text, const struct table_options *options, struct fit_list *list,
                   struct error *error);
bool fit_json_read(struct span text, struct fit_list *list, struct error *error);
