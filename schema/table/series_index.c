#include "schema/table/series_index.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/growth.h"

struct replica {
    struct replica_label label;
    size_t length;
    double last_sweep;
};

struct series_index {
    size_t replica_count;
    struct replica replicas[SERIES_MAX_REPLICAS];
    uint16_t by_label[SERIES_MAX_REPLICAS]; /* places in `replicas`, sorted for bisection */
    size_t row_count;
    uint16_t *rows; /* the replica of each row; NULL without labels */
    bool interleaved;
};

enum series_role series_role_of(struct span name)
{
    if (span_is(name, "replica"))
        return SERIES_REPLICA;
    return span_is(name, "sweep") ? SERIES_SWEEP : SERIES_DATA;
}

struct series_index *series_index_create(void)
{
    return allocate(1, sizeof(struct series_index));
}

void series_index_destroy(struct series_index *index)
{
    free(index->rows);
    free(index);
}

static int compare_labels(const struct replica_label *a, const struct replica_label *b)
{
    size_t length = span_length(a->word);
    if (length != span_length(b->word))
        return length < span_length(b->word) ? -1 : 1;
    if (length > 0)
        return memcmp(a->word.start, b->word.start, length);
    return (a->number > b->number) - (a->number < b->number);
}

static bool find_or_add(struct series_index *index, const struct replica_label *label,
                        uint16_t *place, struct error *error)
{
    size_t low = 0;
    size_t high = index->replica_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        *place = index->by_label[middle];
        int order = compare_labels(label, &index->replicas[*place].label);
        if (order == 0)
            return true;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    if (!series_check_replica_room(index->replica_count, error))
        return false;
    uint16_t *slot = &index->by_label[low];
    memmove(slot + 1, slot, (index->replica_count - low) * sizeof *slot);
    *place = *slot = (uint16_t)index->replica_count++;
    index->replicas[*place].label = *label;
    return true;
}

static bool record_label(struct series_index *index, const struct replica_label *label,
                         uint16_t *place, struct error *error)
{
    if (!find_or_add(index, label, place, error))
        return false;
    uint16_t *rows = growth_make_room(index->rows, index->row_count, sizeof *rows, error);
    if (!rows)
        return false;
    index->rows = rows;
    rows[index->row_count] = *place;
    index->interleaved |= *place + 1U < index->replica_count;
    return true;
}

bool series_index_add(struct series_index *index, const struct replica_label *label,
                      const double *sweep, struct error *error)
{
    uint16_t place = 0;
    if (!label)
        index->replica_count = 1;
    else if (!record_label(index, label, &place, error))
        return false;
    struct replica *replica = &index->replicas[place];
    if (sweep && replica->length > 0 && *sweep <= replica->last_sweep)
        return FAIL(error, ERROR_INVALID, "sweep %.15g follows sweep %.15g%s", *sweep,
                    replica->last_sweep,
                    label ? " in its replica, but the rows must be in order of time"
                          : "; put the rows in order of time, or tell separate runs apart with a "
                            "column named replica");
    replica->last_sweep = sweep ? *sweep : 0;
    replica->length++;
    index->row_count++;
    return true;
}

static bool gather(const struct series_index *index, struct series_column *column,
                   struct error *error)
{
    double *sorted = reallocarray(NULL, index->row_count, sizeof *sorted);
    if (!sorted)
        return growth_fail(error);
    size_t *next = allocate(index->replica_count, sizeof *next);
    for (size_t i = 1; i < index->replica_count; i++)
        next[i] = next[i - 1] + index->replicas[i - 1].length;
    for (size_t row = 0; row < index->row_count; row++)
        sorted[next[index->rows[row]]++] = column->values[row];
    free(next);
    free(column->values);
    column->values = sorted;
    return true;
}

bool series_index_split(const struct series_index *index, struct series_list *list, size_t column,
                        struct error *error)
{
    struct series_column *series = &list->input.columns[column];
    if (index->interleaved && !gather(index, series, error))
        return false;
    series->replica_count = 0;
    for (size_t i = 0; i < index->replica_count; i++)
        if (!series_list_end_replica(list, column, index->replicas[i].length, error))
            return false;
    return true;
}
