#include "schema/table/series_list.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/growth.h"

bool series_list_add_column(struct series_list *list, struct error *error)
{
    struct series_input *input = &list->input;
    if (input->column_count == SERIES_MAX_COLUMNS)
        return FAIL(error, ERROR_TOO_LARGE,
                    "there are more than %d columns; each column is one series, and each row one "
                    "sample",
                    SERIES_MAX_COLUMNS);
    input->columns = reallocate(input->columns, input->column_count + 1, sizeof *input->columns);
    input->columns[input->column_count++] = (struct series_column){0};
    return true;
}

bool series_list_name(struct series_list *list, size_t column, const char *name, size_t place,
                      struct error *error)
{
    char numbered[32];
    snprintf(numbered, sizeof numbered, "column_%zu", place);
    if (span_is_empty(span_trim(span_of(name))))
        name = numbered;
    struct series_column *columns = list->input.columns;
    for (size_t i = 0; i < list->input.column_count; i++)
        if (columns[i].name && strcmp(columns[i].name, name) == 0)
            return FAIL(error, ERROR_INVALID, "two columns are named \"%s\"",
                        EXCERPT(span_of(name)));
    columns[column].name = must(strdup(name));
    return true;
}

bool series_list_add_value(struct series_list *list, size_t column, double value,
                           struct error *error)
{
    if (list->total == SERIES_MAX_VALUES)
        return FAIL(error, ERROR_TOO_LARGE, "there are more than %d values", SERIES_MAX_VALUES);
    struct series_column *series = &list->input.columns[column];
    double *values = growth_make_room(series->values, list->lengths[column], sizeof *values, error);
    if (!values)
        return false;
    series->values = values;
    values[list->lengths[column]++] = value;
    list->total++;
    return true;
}

bool series_check_replica_room(size_t count, struct error *error)
{
    return count < SERIES_MAX_REPLICAS ||
           FAIL(error, ERROR_TOO_LARGE, "there are more than %d replicas", SERIES_MAX_REPLICAS);
}

bool series_list_end_replica(struct series_list *list, size_t column, size_t length,
                             struct error *error)
{
    struct series_column *series = &list->input.columns[column];
    if (length == 0)
        return FAIL(error, ERROR_INVALID, "there is no data: the list is empty");
    if (!series_check_replica_room(series->replica_count, error))
        return false;
    size_t *lengths =
        growth_make_room(series->replica_lengths, series->replica_count, sizeof *lengths, error);
    if (!lengths)
        return false;
    series->replica_lengths = lengths;
    lengths[series->replica_count++] = length;
    return true;
}
