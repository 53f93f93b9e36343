/* Time series too long to hold: some columns, in independent replicas, read a piece at a time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/base/error.h"

struct series {
    size_t column_count;
    size_t replica_count;
    const uint64_t *lengths; /* of each replica; may be 0 */

    /* Writes `count` rows from `start` to columns[i][0 .. count). Reads mostly run forwards.
     * On failure it fills `error` and returns false. */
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

/* Sets ERROR_SYSTEM and returns false. Buffers that grow with the window or with the number of
 * replicas come from calloc, and this reports their failure. */
static inline bool series_no_memory(struct error *error)
{
    return FAIL(error, ERROR_SYSTEM, "there is not enough memory to analyse the series");
}

/* Makes room for `length` rows of each column, which one free releases. It aborts if memory is
 * gone, so `length` must be small and bounded. */
double **series_columns_create(size_t column_count, size_t length);

uint64_t series_length(const struct series *series);
uint64_t series_longest_replica(const struct series *series);

/* Visits the whole series in order, in segments of a fixed length. Sums over them therefore do not
 * depend on how the series is stored. It fails if a read does, or with ERROR_SYSTEM. */
bool series_walk(const struct series *series, size_t segment_length,
                 void (*visit)(void *context, const struct segment *segment), void *context,
                 struct error *error);
