/* Series from a text table. */
#include <stdint.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/series_index.h"
#include "schema/table/table.h"

#define ABSENT SIZE_MAX
#define NAME_CAPACITY 256

struct reader {
    struct table table;
    struct series_list *list;
    struct series_index *index;
    size_t index_columns[SERIES_DATA];       /* by role; may be ABSENT */
    size_t data_columns[SERIES_MAX_COLUMNS]; /* by series */
};

static bool is_index_name(struct span name)
{
    return series_role_of(name) != SERIES_DATA;
}

/* CSV doubles the quotes within a cell. */
static void copy_name(struct span text, char name[NAME_CAPACITY])
{
    span_copy_printable(text, name, NAME_CAPACITY);
    for (char *at = name; (at = strstr(at, "\"\"")); at++)
        memmove(at, at + 1, strlen(at));
}

/* The typical row's cell or, since remarks may be few, the first filled one near the top. */
static struct span example_of(const struct table *table, const struct table_column *column)
{
    struct span example = column->typical.text;
    struct lines lines = table->lines;
    const char *const start = lines.rest.start;
    struct line line;
    while (span_is_empty(example) && lines.rest.start - start < SHAPE_WINDOW &&
           lines_next_filled(&lines, &line)) {
        struct row row;
        row_split(line.content, table->shape.separator, false, &row);
        example = row_text(&row, column->cell);
    }
    return example;
}

/* Only a name shows that words were meant as a column, and are not part of a damaged row. */
static bool leave_out(struct reader *reader, size_t column, const char *name, struct error *error)
{
    struct series_input *input = &reader->list->input;
    if (!*name)
        return FAIL(error, ERROR_SYNTAX,
                    "column %zu holds text, such as \"%s\" on line %zu; remove it, or add a header "
                    "that names the columns",
                    column + 1, EXCERPT(reader->table.columns[column].typical.text),
                    reader->table.shape.line.number);
    input->text_names = reallocate(input->text_names, input->text_count + 1, sizeof(char *));
    input->text_names[input->text_count++] = must(strdup(name));
    return true;
}

static bool add_column(struct reader *reader, size_t column, struct error *error)
{
    char name[NAME_CAPACITY];
    copy_name(reader->table.columns[column].name, name);
    enum series_role role = series_role_of(span_of(name));
    if (role != SERIES_DATA) {
        if (reader->index_columns[role] != ABSENT)
            return FAIL(error, ERROR_INVALID, "two columns are named \"%s\"", name);
        reader->index_columns[role] = column;
        return true;
    }
    struct span example = example_of(&reader->table, &reader->table.columns[column]);
    if (!span_is_empty(example) && !number_is_meant(example))
        return leave_out(reader, column, name, error);
    size_t series = reader->list->input.column_count;
    if (!series_list_add_column(reader->list, error))
        return false;
    reader->data_columns[series] = column;
    return series_list_name(reader->list, series, name, column + 1, error);
}

static bool add_columns(struct reader *reader, struct error *error)
{
    const struct table *table = &reader->table;
    bool ok = true;
    for (size_t i = 0; ok && i < table->column_count; i++)
        ok = add_column(reader, i, error);
    if (ok && reader->list->input.column_count == 0)
        ok = FAIL(error, ERROR_INVALID, "there is no data: replica, sweep and text are not series");
    return ok ||
           FAIL(error, error->kind, "line %zu: %s", table_heading(table)->number, error->message);
}

static bool read_label(struct table *table, size_t column, struct replica_label *out,
                       struct error *error)
{
    struct span text = table_cell(table, column)->text;
    struct number number;
    bool is_word = number_read(text, &number) == NUMBER_MALFORMED;
    *out = (struct replica_label){.word = is_word ? text : span_of("")};
    return is_word || table_number(table, column, &out->number, error);
}

static bool index_row(struct reader *reader, struct error *error)
{
    struct table *table = &reader->table;
    size_t label_column = reader->index_columns[SERIES_REPLICA];
    size_t sweep_column = reader->index_columns[SERIES_SWEEP];
    struct replica_label label;
    double sweep;
    if ((label_column != ABSENT && !read_label(table, label_column, &label, error)) ||
        (sweep_column != ABSENT && !table_number(table, sweep_column, &sweep, error)))
        return false;
    return series_index_add(reader->index, label_column == ABSENT ? NULL : &label,
                            sweep_column == ABSENT ? NULL : &sweep, error) ||
           FAIL(error, error->kind, "line %zu: %s", table->line.number, error->message);
}

static bool read_row(void *context, struct error *error)
{
    struct reader *reader = context;
    for (size_t i = 0; i < reader->list->input.column_count; i++) {
        double value;
        if (!table_number(&reader->table, reader->data_columns[i], &value, error))
            return false;
        if (!series_list_add_value(reader->list, i, value, error))
            return table_locate(&reader->table, reader->data_columns[i], error);
    }
    return index_row(reader, error);
}

/* One bare row is far more likely a series lying on its side than one sample of many series. */
static bool check_upright(const struct table *table, struct error *error)
{
    if (table->row_count > 1 || table->column_count == 1 || table->header.match == HEADER_FITS)
        return true;
    return FAIL(error, ERROR_INVALID,
                "line %zu: \"%s\" is the only row, and each column is a series; write one sample "
                "on each line",
                table->shape.line.number, EXCERPT(table->shape.line.content));
}

bool series_text_read(struct span text, const struct table_options *options,
                      struct series_list *list, struct error *error)
{
    struct reader reader = {
        .list = list,
        .index = series_index_create(),
        .index_columns = {ABSENT, ABSENT},
    };
    struct table_rules rules = {.is_known = is_index_name};
    bool ok = table_open(text, options, rules, &reader.table, error) &&
              add_columns(&reader, error) && table_read(&reader.table, read_row, &reader, error) &&
              check_upright(&reader.table, error);
    for (size_t i = 0; ok && i < list->input.column_count; i++)
        ok = series_index_split(reader.index, list, i, error);
    series_index_destroy(reader.index);
    return ok;
}
