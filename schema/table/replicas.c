#include "schema/table/replicas.h"

#include <stdlib.h>

struct replica {
    double label;
    size_t number;
};

/* The place of the first replica whose label is not less, among those sorted by label. */
static size_t bisect(const struct replica *sorted, size_t count, double label)
{
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (sorted[middle].label < label)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Also counts the rows of each replica, as the replica lengths of `labels`. */
static bool number_rows(const struct frame *frame, struct frame_column *labels,
                        bool *is_interleaved, struct error *error)
{
    struct replica sorted[FRAME_MAX_REPLICAS] = {0};
    labels->replica_count = 0;
    for (size_t row = 0; row < labels->length; row++) {
        const size_t count = labels->replica_count;
        const size_t place = bisect(sorted, count, labels->values[row]);
        if (place == count || sorted[place].label != labels->values[row]) {
            if (!frame_add_replica(labels, 0, error))
                return FAIL(error, error->kind, "%s: %s", PLACE(frame, row), error->message);
            memmove(&sorted[place + 1], &sorted[place], (count - place) * sizeof *sorted);
            sorted[place] = (struct replica){labels->values[row], count};
        }
        labels->values[row] = (double)sorted[place].number;
        labels->replica_lengths[sorted[place].number]++;
        *is_interleaved |= sorted[place].number + 1 < count;
    }
    return true;
}

static bool gather(const struct frame_column *labels, struct frame_column *column,
                   struct error *error)
{
    double *gathered = reallocarray(NULL, column->length, sizeof *gathered);
    if (!gathered)
        return FAIL(error, ERROR_SYSTEM, "not enough memory for this much data");
    size_t next[FRAME_MAX_REPLICAS] = {0};
    for (size_t i = 1; i < labels->replica_count; i++)
        next[i] = next[i - 1] + labels->replica_lengths[i - 1];
    for (size_t row = 0; row < column->length; row++)
        gathered[next[(size_t)labels->values[row]]++] = column->values[row];
    free(column->values);
    column->values = gathered;
    return true;
}

bool replicas_split(struct frame *frame, struct frame_column *labels, struct error *error)
{
    bool is_interleaved = false, ok = !labels || number_rows(frame, labels, &is_interleaved, error);
    for (struct frame_column *column = frame->columns;
         ok && column < frame->columns + frame->column_count; column++) {
        if (column == labels || column->use == USE_NONE)
            continue;
        if (!labels) {
            ok = column->replica_count > 0 || frame_add_replica(column, column->length, error);
            continue;
        }
        ok = !is_interleaved || gather(labels, column, error);
        column->replica_count = 0;
        for (size_t i = 0; ok && i < labels->replica_count; i++)
            ok = frame_add_replica(column, labels->replica_lengths[i], error);
    }
    return ok;
}

size_t replicas_row(const struct frame_column *labels, size_t replica, size_t sample)
{
    size_t row = 0;
    for (size_t seen = 0; labels->values[row] != (double)replica || seen++ < sample;)
        row++;
    return row;
}
