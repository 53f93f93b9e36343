/* The half of table.h that reads the rows. */
#include "schema/table/table.h"

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* Whether the row has every column, and nothing outside them. */
static bool row_fits(const struct table *table)
{
    const struct row *row = &table->row;
    if (row->too_wide || row->count <= table->columns[table->column_count - 1].cell)
        return false;
    size_t filled = 0;
    for (size_t i = 0; i < table->column_count; i++)
        filled += !span_is_empty(table_cell(table, i)->text);
    return filled == row->filled;
}

static bool fail_ragged(const struct table *table, struct error *error)
{
    const struct line *line = &table->line;
    const struct line *typical = &table->shape.line;
    size_t filled = table->row.filled;
    if (filled == table->shape.row.filled)
        return FAIL(error, ERROR_SYNTAX,
                    "line %zu: \"%s\" has its empty cells in other columns than line %zu, \"%s\"",
                    line->number, EXCERPT(line->content), typical->number,
                    EXCERPT(typical->content));
    return FAIL(error, ERROR_SYNTAX,
                "line %zu: \"%s\" has %zu column%s, but line %zu, \"%s\", has %zu", line->number,
                EXCERPT(line->content), filled, plural(filled), typical->number,
                EXCERPT(typical->content), table->shape.row.filled);
}

/* Above or below the rows, a line that cannot be parsed may be no row at all. */
static bool suggest_comment(const struct table *table, struct error *error)
{
    bool above = table->line.number < table->shape.line.number;
    bool has_words = false;
    for (struct span rest = table->line.content; !has_words && !span_is_empty(rest);) {
        struct span word = span_take_token(&rest, SEPARATORS "\"");
        has_words = !span_is_empty(word) && is_letter(*word.start) && !number_is_meant(word);
    }
    if (error->kind == ERROR_SYNTAX ? above || has_words : above && has_words)
        error_set(error, error->kind, NULL, "%s; if the line is not data, start it with #",
                  error->message);
    return false;
}

bool table_read(struct table *table, bool (*visit)(void *context, struct error *error),
                void *context, struct error *error)
{
    while (lines_next_filled(&table->lines, &table->line)) {
        row_split(table->line.content, table->shape.separator, table->shape.pairs, &table->row);
        if (!(row_fits(table) ? visit(context, error) : fail_ragged(table, error)))
            return suggest_comment(table, error);
        table->row_count++;
    }
    return decimal_mark_finish(&table->decimal, error);
}

const struct cell *table_cell(const struct table *table, size_t column)
{
    return &table->row.cells[table->columns[column].cell];
}

static bool read_cell(struct table *table, const struct cell *cell, double *out,
                      struct error *error)
{
    struct number number;
    enum number_status status = number_read(cell->text, &number);
    if (status != NUMBER_OK)
        return number_fail(status, cell->text, error);
    if (number.has_error && cell->part == CELL_WHOLE)
        return FAIL(error, ERROR_INVALID, "\"%s\" has an error bar, but a plain number is needed",
                    EXCERPT(cell->text));
    *out = cell->part == CELL_ERROR ? number.error : number.value;
    return decimal_mark_check(&table->decimal, &number, cell->text, table->line.number, error);
}

bool table_number(struct table *table, size_t column, double *out, struct error *error)
{
    return read_cell(table, table_cell(table, column), out, error) ||
           table_locate(table, column, error);
}

bool table_locate(const struct table *table, size_t column, struct error *error)
{
    size_t cell = table->columns[column].cell;
    size_t place = 0; /* as the user counts: a value with its error is one column */
    for (size_t i = 0; i <= cell; i++)
        place += table->row.cells[i].part != CELL_ERROR;
    return FAIL(error, error->kind, "line %zu, column %zu: %s", table->line.number, place,
                error->message);
}
