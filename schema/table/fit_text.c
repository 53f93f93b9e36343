/* The points of a fit from a text table. */
#include "schema/table/fit_columns.h"

struct reader {
    struct table table;
    size_t columns[FIT_ROLE_COUNT];
    struct fit_list *list;
};

/* A row may join its value and error where the others do not, but only those two. */
static bool check_part(const struct cell *cell, enum fit_role role, struct error *error)
{
    static const enum cell_part parts[] = {CELL_WHOLE, CELL_VALUE, CELL_ERROR};
    if (cell->part == CELL_WHOLE || cell->part == parts[role])
        return true;
    return FAIL(error, ERROR_INVALID,
                "\"%s\" is a value with its error, but the other rows have the %s column here",
                EXCERPT(cell->text), fit_role_name(role));
}

static bool read_point(void *context, struct error *error)
{
    struct reader *reader = context;
    struct table *table = &reader->table;
    for (enum fit_role role = 0; role < FIT_ROLE_COUNT; role++) {
        size_t column = reader->columns[role];
        const struct cell *cell = table_cell(table, column);
        double number = 0;
        if (!table_number(table, column, &number, error))
            return false;
        if (!check_part(cell, role, error) ||
            !fit_list_set(reader->list, table->row_count, role, number, cell->text, error))
            return table_locate(table, column, error);
    }
    reader->list->lines[table->row_count] = table->line.number;
    return true;
}

bool fit_text_read(struct span text, const struct table_options *options, struct fit_list *list,
                   struct error *error)
{
    struct reader reader = {.list = list};
    struct table_rules rules = {.pairs = true, .is_known = fit_columns_know};
    return table_open(text, options, rules, &reader.table, error) &&
           fit_columns_choose(&reader.table, reader.columns, error) &&
           table_read(&reader.table, read_point, &reader, error);
}
