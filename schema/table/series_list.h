/* The series of an upload while they are read, and the two readers that collect them.
 * Messages lack the place, which the caller adds. */
#pragma once

#include "schema/table/series_input.h"
#include "schema/table/span.h"

#define SERIES_MAX_COLUMNS 256
#define SERIES_MAX_REPLICAS 4096
#define SERIES_MAX_VALUES 50000000

/* It starts zeroed. The caller releases `input`, also after a failure. */
struct series_list {
    struct series_input input;
    size_t lengths[SERIES_MAX_COLUMNS]; /* over all replicas */
    size_t total;
};

/* Appends a column without a name, replicas or values. */
bool series_list_add_column(struct series_list *list, struct error *error);

/* An empty name becomes "column_" and `place`. Fails if another column has the name. */
bool series_list_name(struct series_list *list, size_t column, const char *name, size_t place,
                      struct error *error);

bool series_list_add_value(struct series_list *list, size_t column, double value,
                           struct error *error);

/* Makes a replica of the column's last `length` values. Fails if there are none. */
bool series_list_end_replica(struct series_list *list, size_t column, size_t length,
                             struct error *error);

/* Fails if `count` replicas leave no room for another. */
bool series_check_replica_room(size_t count, struct error *error);

bool series_text_read(struct span text, const struct table_options *options,
                      struct series_list *list, struct error *error);
bool series_json_read(struct span text, struct series_list *list, struct error *error);
