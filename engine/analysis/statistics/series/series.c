#include "engine/analysis/statistics/series/series.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/share.h"

enum {
    LEAST_PART = 1 << 16,  /* rows, which take some milliseconds */
    PART_MEMORY = 8 << 20, /* for a stored piece of the series, and what is made from it */
};

/* Returns NULL if memory is gone. */
static double **try_columns(size_t column_count, size_t length)
{
    double **columns = malloc(MAX(column_count, 1) * (sizeof *columns + length * sizeof **columns));
    if (!columns)
        return NULL;
    double *values = (void *)(columns + column_count);
    for (size_t column = 0; column < column_count; column++)
        columns[column] = values + column * length;
    return columns;
}

double **series_columns_create(size_t column_count, size_t length)
{
    return must(try_columns(column_count, length));
}

uint64_t series_length(const struct series *series)
{
    uint64_t length = 0;
    for (size_t replica = 0; replica < series->replica_count; replica++)
        length += series->lengths[replica];
    return length;
}

uint64_t series_longest_replica(const struct series *series)
{
    uint64_t longest = 0;
    for (size_t replica = 0; replica < series->replica_count; replica++)
        longest = MAX(longest, series->lengths[replica]);
    return longest;
}

bool series_walk_range(const struct series *series, struct row_range range, size_t segment_length,
                       void (*visit)(void *context, const struct segment *segment), void *context,
                       struct error *error)
{
    assert(segment_length > 0);
    double **columns = try_columns(series->column_count, segment_length);
    bool ok = columns || series_no_memory(error);
    uint64_t before = 0; /* the rows of earlier replicas */
    for (size_t replica = 0; ok && replica < series->replica_count && before < range.end;
         before += series->lengths[replica++]) {
        const uint64_t end = MIN(series->lengths[replica], range.end - before);
        for (uint64_t start = MAX(range.first, before) - before; ok && start < end;
             start += segment_length) {
            struct segment segment = {replica, start, MIN(segment_length, end - start), columns};
            ok = series->read(series->context, replica, start, segment.count, columns, error);
            if (ok)
                visit(context, &segment);
        }
    }
    free(columns);
    return ok;
}

bool series_walk(const struct series *series, size_t segment_length,
                 void (*visit)(void *context, const struct segment *segment), void *context,
                 struct error *error)
{
    return series_walk_range(series, (struct row_range){0, UINT64_MAX}, segment_length, visit,
                             context, error);
}

bool series_is_long(const struct series *series)
{
    return series_length(series) / LEAST_PART >= 2;
}

size_t series_cut(const struct series *series, size_t most, struct row_range *parts)
{
    const uint64_t length = series_length(series), wanted = MAX(MIN(length / LEAST_PART, most), 1);
    size_t count = 0;
    struct row_range part = {0, 0};
    for (size_t replica = 0; replica < series->replica_count; replica++) {
        part.end += series->lengths[replica];
        if (part.end > part.first && part.end < length &&
            part.end * wanted / length > part.first * wanted / length) {
            parts[count++] = part;
            part.first = part.end;
        }
    }
    parts[count++] = part;
    return count;
}

bool series_share(const struct series *series, size_t count,
                  bool (*run)(void *context, size_t index, struct error *error), void *context,
                  struct error *error)
{
    const struct shared_work work = {count, run, context, PART_MEMORY};
    return (series_is_long(series) ? share_run : share_run_alone)(&work, error);
}
