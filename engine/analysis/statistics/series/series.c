#include "engine/analysis/statistics/series/series.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/base/memory.h"

/* Returns NULL if memory is gone. */
static double **try_columns(size_t column_count, size_t length)
{
    double **columns = calloc(MAX(column_count, 1), sizeof *columns + length * sizeof **columns);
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

bool series_walk(const struct series *series, size_t segment_length,
                 void (*visit)(void *context, const struct segment *segment), void *context,
                 struct error *error)
{
    assert(segment_length > 0);
    double **columns = try_columns(series->column_count, segment_length);
    bool ok = columns || series_no_memory(error);
    for (size_t replica = 0; ok && replica < series->replica_count; replica++) {
        const uint64_t length = series->lengths[replica];
        for (uint64_t start = 0; ok && start < length; start += segment_length) {
            struct segment segment = {replica, start, MIN(segment_length, length - start), columns};
            ok = series->read(series->context, replica, start, segment.count, columns, error);
            if (ok)
                visit(context, &segment);
        }
    }
    free(columns);
    return ok;
}
