/* Series from JSON. */
#include <string.h>

#include "schema/table/json_scan.h"
#include "schema/table/series_index.h"

struct reader {
    struct series_list *list;
    struct series_list indices;       /* the columns replica and sweep, where they are keys */
    const double *roles[SERIES_DATA]; /* their values, or NULL */
    bool listed;                      /* the document is {"columns": [...]} */
};

/* The last column of a list is the one being read. */
static size_t last_column(const struct series_list *list)
{
    return list->input.column_count - 1;
}

static bool add_named_column(struct series_list *list, const char *name, struct error *error)
{
    return series_list_add_column(list, error) &&
           series_list_name(list, last_column(list), name, list->input.column_count, error);
}

static bool read_into(struct json_scan *scan, struct series_list *list, size_t column,
                      struct error *error)
{
    double value;
    return json_scan_number(scan, &value, error) &&
           series_list_add_value(list, column, value, error);
}

static bool read_value(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    (void)index;
    return read_into(scan, context, last_column(context), error);
}

static bool read_replica(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    (void)index;
    struct series_list *list = context;
    size_t before = list->total;
    return json_scan_array(scan, read_value, list, error) &&
           series_list_end_replica(list, last_column(list), list->total - before, error);
}

/* [x, ...] or [[x, ...], ...]. */
static bool read_series(struct json_scan *scan, struct series_list *list, struct error *error)
{
    return json_scan_sees(scan, "[[") ? json_scan_array(scan, read_replica, list, error)
                                      : read_replica(scan, 0, list, error);
}

struct row_reader {
    struct series_list *list;
    bool is_first;
    size_t width;
};

static bool read_cell(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    struct row_reader *row = context;
    if (row->is_first && !add_named_column(row->list, "", error))
        return false;
    row->width++;
    double surplus;
    return index < row->list->input.column_count ? read_into(scan, row->list, index, error)
                                                 : json_scan_number(scan, &surplus, error);
}

static bool read_row(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    struct row_reader row = {.list = context, .is_first = index == 0};
    if (!json_scan_array(scan, read_cell, &row, error))
        return false;
    if (row.width == 0)
        return FAIL(error, ERROR_INVALID, "the row is empty");
    if (row.width != row.list->input.column_count)
        return FAIL(error, ERROR_INVALID,
                    "the row's length is %zu, but the first row's is %zu; rows are samples, so "
                    "send replicas as {\"name\": [[...], [...]]}",
                    row.width, row.list->input.column_count);
    return true;
}

static bool read_rows(struct json_scan *scan, struct series_list *list, struct error *error)
{
    bool ok = json_scan_array(scan, read_row, list, error);
    for (size_t i = 0; ok && i < list->input.column_count; i++)
        ok = series_list_end_replica(list, i, list->lengths[i], error);
    return ok;
}

static bool read_column_member(struct json_scan *scan, const char *key, void *context,
                               struct error *error)
{
    struct series_list *list = context;
    const struct series_column *column = &list->input.columns[last_column(list)];
    if (strcmp(key, "name") == 0) {
        char name[JSON_STRING_CAPACITY];
        if (column->name)
            return FAIL(error, ERROR_INVALID, "the name is given twice");
        return json_scan_string(scan, name, error) &&
               series_list_name(list, last_column(list), name, list->input.column_count, error);
    }
    bool is_flat = strcmp(key, "values") == 0;
    if (!is_flat && strcmp(key, "replicas") != 0)
        return FAIL(error, ERROR_INVALID, "unknown key; expected name, and values or replicas");
    if (column->replica_count > 0)
        return FAIL(error, ERROR_INVALID, "a column takes either values or replicas, once");
    if (is_flat || json_scan_sees(scan, "[]"))
        return read_replica(scan, 0, list, error);
    return json_scan_array(scan, read_replica, list, error);
}

static bool read_column(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    struct series_list *list = context;
    if (!series_list_add_column(list, error) ||
        !json_scan_object(scan, read_column_member, list, error))
        return false;
    const struct series_column *column = &list->input.columns[index];
    if (column->replica_count == 0)
        return FAIL(error, ERROR_INVALID, "the column has neither values nor replicas");
    return column->name || series_list_name(list, index, "", index + 1, error);
}

static bool read_index(struct json_scan *scan, struct reader *reader, enum series_role role,
                       struct error *error)
{
    struct series_list *indices = &reader->indices;
    if (reader->roles[role])
        return FAIL(error, ERROR_INVALID, "the key is given twice");
    if (!series_list_add_column(indices, error) || !read_replica(scan, 0, indices, error))
        return false;
    reader->roles[role] = indices->input.columns[last_column(indices)].values;
    return true;
}

static bool read_member(struct json_scan *scan, const char *key, void *context, struct error *error)
{
    struct reader *reader = context;
    bool is_listing = strcmp(key, "columns") == 0 && json_scan_sees(scan, "[{");
    if (reader->listed || (is_listing && reader->list->total + reader->indices.total > 0))
        return FAIL(error, ERROR_INVALID,
                    "unexpected key; a list of columns must be the only key of its object");
    reader->listed = is_listing;
    if (is_listing)
        return json_scan_array(scan, read_column, reader->list, error);
    enum series_role role = series_role_of(span_of(key));
    if (role != SERIES_DATA)
        return read_index(scan, reader, role, error);
    return add_named_column(reader->list, key, error) && read_series(scan, reader->list, error);
}

static bool has_rows(const struct series_list *list, size_t row_count)
{
    for (size_t i = 0; i < list->input.column_count; i++)
        if (list->lengths[i] != row_count || list->input.columns[i].replica_count != 1)
            return false;
    return true;
}

/* The keys replica and sweep mean what they do in a table. */
static bool apply_indices(struct reader *reader, struct error *error)
{
    size_t row_count = reader->indices.lengths[0];
    if (!has_rows(&reader->indices, row_count) || !has_rows(reader->list, row_count))
        return FAIL(error, ERROR_INVALID,
                    "beside replica or sweep, every column must be a flat list of the same length");
    const double *labels = reader->roles[SERIES_REPLICA];
    const double *sweeps = reader->roles[SERIES_SWEEP];
    struct series_index *index = series_index_create();
    bool ok = true;
    for (size_t row = 0; ok && row < row_count; row++) {
        struct replica_label label = {labels ? labels[row] : 0, span_of("")};
        ok = series_index_add(index, labels ? &label : NULL, sweeps ? &sweeps[row] : NULL, error) ||
             FAIL(error, error->kind, "at index %zu: %s", row, error->message);
    }
    for (size_t i = 0; ok && i < reader->list->input.column_count; i++)
        ok = series_index_split(index, reader->list, i, error);
    series_index_destroy(index);
    return ok;
}

static bool read_object(struct json_scan *scan, struct series_list *list, struct error *error)
{
    struct reader reader = {.list = list};
    bool ok = json_scan_object(scan, read_member, &reader, error);
    if (ok && list->input.column_count == 0)
        ok = FAIL(error, ERROR_INVALID, "there is no data: the object has no series");
    if (ok && reader.indices.total > 0)
        ok = apply_indices(&reader, error);
    series_input_release(&reader.indices.input);
    return ok;
}

static bool read_document(struct json_scan *scan, struct series_list *list, struct error *error)
{
    if (json_scan_sees(scan, "{"))
        return read_object(scan, list, error);
    if (json_scan_sees(scan, "[["))
        return read_rows(scan, list, error);
    if (json_scan_sees(scan, "[{"))
        return FAIL(error, ERROR_INVALID,
                    "a list of objects is not a series; send [x, ...], rows [[a, b], ...] or "
                    "columns {\"name\": [x, ...], ...}");
    return add_named_column(list, "", error) && read_replica(scan, 0, list, error);
}

bool series_json_read(struct span text, struct series_list *list, struct error *error)
{
    struct json_scan scan = json_scan_start(text);
    return read_document(&scan, list, error) && json_scan_finish(&scan, error);
}
