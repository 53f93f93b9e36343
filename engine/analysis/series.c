#include "engine/analysis/series.h"

#include <stdlib.h>

#include "engine/base/memory.h"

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
    double *values = allocate(series->column_count * segment_length, sizeof *values);
    double **columns = allocate(series->column_count, sizeof *columns);
    for (size_t column = 0; column < series->column_count; column++)
        columns[column] = values + column * segment_length;
    bool ok = true;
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
    free(values);
    return ok;
}
