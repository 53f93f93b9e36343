/* A frame from JSON, or from a list of Mathematica's. */
#include "engine/base/memory.h"
#include "schema/table/frame_formats.h"
#include "schema/table/json_scan.h"

/* A list of points may mix [16, 141.41, 0.29] with objects that have these keys. */
static const char *const point_keys[] = {"L", "value", "error"};
static const char *const wrapper_keys[] = {"points", "rows", "data", NULL};

struct reader {
    struct frame *frame;
    bool points;
    struct frame_column *column; /* the one being read */
    size_t row;                  /* likewise, in a list of rows */
    bool is_wrapped;             /* the document's one key holds the whole table */
};

static struct frame_column *find_column(struct reader *reader, const char *key)
{
    for (size_t i = 0; i < reader->frame->column_count; i++) {
        const char *name = reader->frame->columns[i].name;
        if (strcmp(name, key) == 0 ||
            (reader->points && strcmp(name, "L") == 0 && strcmp(key, "size") == 0) ||
            (reader->points && strcmp(name, "size") == 0 && strcmp(key, "L") == 0))
            return &reader->frame->columns[i];
    }
    return NULL;
}

static bool add_column(struct reader *reader, const char *name, struct error *error)
{
    if (find_column(reader, name))
        return FAIL(error, ERROR_INVALID, "two columns are named \"%s\"", EXCERPT(span_of(name)));
    return (reader->column = frame_add_column(reader->frame, span_of(name), CELL_WHOLE, error));
}

static bool read_value(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    (void)index;
    struct reader *reader = context;
    double value;
    return json_scan_number(scan, &value, error) &&
           frame_add_value(reader->frame, reader->column, value, error);
}

static bool read_replica(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    (void)index;
    struct reader *reader = context;
    struct frame_column *column = reader->column;
    const size_t before = column->length;
    if (!json_scan_array(scan, read_value, reader, error))
        return false;
    return column->length > before
               ? frame_add_replica(column, column->length - before, error)
               : FAIL(error, ERROR_INVALID, "there is no data: the list is empty");
}

/* [x, ...] or [[x, ...], ...]. */
static bool read_series(struct json_scan *scan, struct reader *reader, struct error *error)
{
    return json_scan_sees(scan, "[[") ? json_scan_array(scan, read_replica, reader, error)
                                      : read_replica(scan, 0, reader, error);
}

static bool read_named_cell(struct json_scan *scan, const char *key, void *context,
                            struct error *error)
{
    struct reader *reader = context;
    if (reader->row > 0 && !(reader->column = find_column(reader, key)))
        return FAIL(error, ERROR_INVALID, "the first row has no such key");
    if (reader->row == 0 && !add_column(reader, key, error))
        return false;
    if (reader->column->length > reader->row)
        return FAIL(error, ERROR_INVALID, "the key is given twice");
    if (!json_scan_sees(scan, "\""))
        return read_value(scan, 0, reader, error);
    char word[JSON_STRING_CAPACITY];
    reader->column->is_text = true;
    return json_scan_string(scan, word, error) &&
           frame_add_value(reader->frame, reader->column, frame_label(span_of(word)), error);
}

static bool read_cell(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    struct reader *reader = context;
    if (reader->row == 0 && !add_column(reader, "", error))
        return false;
    if (index >= reader->frame->column_count)
        return FAIL(
            error, ERROR_INVALID,
            "the row is longer than the first; send replicas as {\"name\": [[...], [...]]}");
    reader->column = &reader->frame->columns[index];
    if (reader->column->is_named && index < LENGTH(point_keys))
        return read_named_cell(scan, point_keys[index], reader, error);
    return read_value(scan, 0, reader, error);
}

static bool read_row(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    struct reader *reader = context;
    struct frame *frame = reader->frame;
    const bool is_object = json_scan_sees(scan, "{");
    reader->row = index;
    if (is_object && reader->points && frame->column_count == LENGTH(point_keys))
        for (size_t i = 0; i < LENGTH(point_keys); i++)
            if (!frame->columns[i].is_named)
                frame_name_column(&frame->columns[i], span_of(point_keys[i]));
    if (is_object ? !json_scan_object(scan, read_named_cell, reader, error)
                  : !json_scan_array(scan, read_cell, reader, error))
        return false;
    for (size_t i = 0; i < frame->column_count; i++)
        if (frame->columns[i].length <= index)
            return FAIL(
                error, ERROR_INVALID, "the row lacks \"%s\", which the first row has%s",
                EXCERPT(span_of(frame->columns[i].name)),
                is_object || reader->points ? "" : "; send replicas as {\"name\": [[...], [...]]}");
    return true;
}

static bool read_column_member(struct json_scan *scan, const char *key, void *context,
                               struct error *error)
{
    struct reader *reader = context;
    if (strcmp(key, "name") == 0) {
        char name[JSON_STRING_CAPACITY];
        if (reader->column->is_named)
            return FAIL(error, ERROR_INVALID, "the name is given twice");
        if (!json_scan_string(scan, name, error))
            return false;
        frame_name_column(reader->column, span_of(name));
        reader->column->is_locator = false; /* in the long form, every column is a series */
        return true;
    }
    const bool is_flat = strcmp(key, "values") == 0;
    if (!is_flat && strcmp(key, "replicas") != 0)
        return FAIL(error, ERROR_INVALID, "unknown key; expected name, and values or replicas");
    if (reader->column->length > 0)
        return FAIL(error, ERROR_INVALID, "a column takes either values or replicas, once");
    if (is_flat || json_scan_sees(scan, "[]"))
        return read_replica(scan, 0, reader, error);
    return json_scan_array(scan, read_replica, reader, error);
}

static bool read_column(struct json_scan *scan, size_t index, void *context, struct error *error)
{
    (void)index;
    struct reader *reader = context;
    return add_column(reader, "", error) &&
           json_scan_object(scan, read_column_member, reader, error) &&
           (reader->column->length > 0 ||
            FAIL(error, ERROR_INVALID, "the column has neither values nor replicas"));
}

static bool read_member(struct json_scan *scan, const char *key, void *context, struct error *error)
{
    struct reader *reader = context;
    const bool has_objects = json_scan_sees(scan, "[{");
    const bool lists_columns = strcmp(key, "columns") == 0 && has_objects;
    const bool lists_rows =
        span_is_one_of(span_of(key), wrapper_keys) && (reader->points || has_objects);
    if (reader->is_wrapped || ((lists_columns || lists_rows) && reader->frame->column_count > 0))
        return FAIL(error, ERROR_INVALID,
                    "unexpected key; a list of rows or columns must be the only key of its object");
    reader->is_wrapped = lists_columns || lists_rows;
    if (reader->is_wrapped)
        return json_scan_array(scan, lists_rows ? read_row : read_column, reader, error);
    return add_column(reader, key, error) && read_series(scan, reader, error);
}

bool frame_read_json(struct span text, bool points, struct frame *frame, struct error *error)
{
    struct json_scan scan = json_scan_start(text);
    struct reader reader = {.frame = frame, .points = points};
    bool ok;
    if (json_scan_sees(&scan, "{"))
        ok = json_scan_object(&scan, read_member, &reader, error);
    else if (json_scan_sees(&scan, "[[") || json_scan_sees(&scan, "[{"))
        ok = json_scan_array(&scan, read_row, &reader, error);
    else
        ok = add_column(&reader, "", error) && read_replica(&scan, 0, &reader, error);
    return ok && json_scan_finish(&scan, error);
}
