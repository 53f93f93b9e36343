/* The columns `replica` and `sweep`, which say where each row belongs and are no series.
 * Messages lack the place, which the caller adds. */
#pragma once

#include "schema/table/series_list.h"

enum series_role { SERIES_REPLICA, SERIES_SWEEP, SERIES_DATA };

/* A number, or a word if that is not empty. The word must outlive the index. */
struct replica_label {
    double number;
    struct span word;
};

struct series_index;

enum series_role series_role_of(struct span name);

struct series_index *series_index_create(void);
void series_index_destroy(struct series_index *index);

/* Adds the next row. `label` and `sweep` are NULL where there is no such column.
 * Fails unless the sweeps of each replica rise. */
bool series_index_add(struct series_index *index, const struct replica_label *label,
                      const double *sweep, struct error *error);

/* Sorts a column, which has a value for each row, into its replicas. They come in the order in
 * which they first appear. */
bool series_index_split(const struct series_index *index, struct series_list *list, size_t column,
                        struct error *error);
