/* Time series too long to hold: some columns, in independent replicas, read a piece at a time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/base/error.h"

struct series {
    size_t column_count;
    size_t replica_count;
    const uint64_t *lengths; /* of each replica; may be 0 */

    /* Writes `count` rows from `start` to columns[i][0 .. count). Reads mostly run forwards. */
    bool (*read)(void *context, size_t replica, uint64_t start, size_t count,
                 double *const *columns, struct error *error);
    void *context;
};

struct segment {
    size_t replica;
    uint64_t start;
    size_t count; /* less than was asked for only at a replica's end */
    double *const *columns;
};

uint64_t series_length(const struct series *series);
uint64_t series_longest_replica(const struct series *series);

/* Visits the whole series in order, in segments of a fixed length. Sums over them therefore do not
 * depend on how the series is stored. */
bool series_walk(const struct series *series, size_t segment_length,
                 void (*visit)(void *context, const struct segment *segment), void *context,
                 struct error *error);
