/* Time series too long to hold: some columns, in independent replicas, read a piece at a time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/base/error.h"
#include "engine/base/memory.h"

struct series {
    size_t column_count;
    size_t replica_count;
    const uint64_t *lengths; /* of each replica; may be 0 */

    /* Writes `count` rows from `start` to columns[i][0 .. count). Reads mostly run forwards,
     * and several threads may read at once. On failure it fills `error` and returns false. */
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

/* Makes room for `length` rows of each column, which one free releases. The rows are not
 * cleared. It aborts if memory is gone, so `length` must be small and bounded. */
double **series_columns_create(size_t column_count, size_t length);

uint64_t series_length(const struct series *series);
uint64_t series_longest_replica(const struct series *series);

/* Visits the whole series in order, in segments of a fixed length. Sums over them therefore do not
 * depend on how the series is stored. It fails if a read does, or with ERROR_SYSTEM. */
bool series_walk(const struct series *series, size_t segment_length,
                 void (*visit)(void *context, const struct segment *segment), void *context,
                 struct error *error);

/* Rows are counted through all replicas, one after another. */
struct row_range {
    uint64_t first, end;
};

/* The same for some of the rows. */
bool series_walk_range(const struct series *series, struct row_range range, size_t segment_length,
                       void (*visit)(void *context, const struct segment *segment), void *context,
                       struct error *error);

/* Whether it has enough rows to be worth sharing out among threads. */
bool series_is_long(const struct series *series);

enum { MAX_SERIES_PARTS = 32 };

/* How many parts may each hold so many lags of every column, in a few megabytes for them all. */
static inline size_t series_most_parts(size_t lags)
{
    return MAX(MIN((1U << 16) / MAX(lags, 1), MAX_SERIES_PARTS), 1);
}

/* Cuts it between replicas into parts of about equal length, from one up to `most`, and returns
 * their number. The cuts depend on the lengths alone, and so do sums over the parts. */
size_t series_cut(const struct series *series, size_t most, struct row_range *parts);

/* As share_run, for pieces that each walk some of the series. */
bool series_share(const struct series *series, size_t count,
                  bool (*run)(void *context, size_t index, struct error *error), void *context,
                  struct error *error);
