/* The half of table.h that finds the layout. */
#include "schema/table/table.h"

#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/preamble.h"

/* Excel's first line "sep=;". */
static char take_stated_separator(struct lines *lines)
{
    struct lines ahead = *lines;
    struct line line;
    if (!lines_next_filled(&ahead, &line))
        return SEPARATOR_NONE;
    struct span text = line.content;
    span_take(&text, '"');
    if (!span_take_word(&text, "sep=") || span_is_empty(text) || !strchr(SEPARATORS, *text.start))
        return SEPARATOR_NONE;
    *lines = ahead;
    return *text.start;
}

static bool fail_without_numbers(struct lines lines, struct error *error)
{
    if (span_length(lines.rest) > SHAPE_WINDOW)
        return FAIL(error, ERROR_TOO_LARGE,
                    "no row of numbers begins within the first %d bytes, which start \"%s\"",
                    SHAPE_WINDOW, EXCERPT(lines.rest));
    struct line line;
    struct line last = {0};
    while (lines_next_filled(&lines, &line))
        last = line;
    if (last.number == 0)
        return FAIL(error, ERROR_SYNTAX, "there is no data: only comments and blank lines");
    return FAIL(error, ERROR_SYNTAX,
                "there is no data: no line has numbers separated by commas, semicolons, tabs or "
                "spaces; the last is line %zu, \"%s\"",
                last.number, EXCERPT(last.content));
}

static void read_preamble(struct table *table, struct lines lines, struct table_rules rules)
{
    table->lines = lines;
    preamble_read(&table->lines, &table->shape, rules.is_known, &table->header);
}

/* Whether "1,5" is one number or two is settled by the option, or else by the header. */
static bool settle_comma(struct table *table, struct lines lines, enum table_decimal decimal,
                         struct table_rules rules, struct error *error)
{
    const struct header *header = &table->header;
    bool two_names = header->match == HEADER_FITS &&
                     (header->recognised || span_has_any(line_text(&header->line), ","));
    if (decimal == TABLE_DECIMAL_POINT || (decimal == TABLE_DECIMAL_DETECT && two_names))
        return true;

    shape_set_separator(&table->shape, SEPARATOR_NONE);
    read_preamble(table, lines, rules);
    if (decimal == TABLE_DECIMAL_COMMA)
        return true;
    if (header->match == HEADER_FITS) {
        struct row words;
        row_split(row_text(&header->names, 0), SEPARATOR_SPACE, false, &words);
        if (words.filled == 1)
            return true;
    }
    return FAIL(error, ERROR_SYNTAX,
                "line %zu: \"%s\" may be one number with a decimal comma, or two columns; add "
                "?decimal=comma for one, or ?decimal=point for two",
                table->shape.line.number, EXCERPT(table->shape.line.content));
}

static bool check_width(const struct table *table, struct error *error)
{
    const struct shape *shape = &table->shape;
    const struct header *header = &table->header;
    if (shape->row.too_wide)
        return FAIL(error, ERROR_TOO_LARGE,
                    "line %zu: \"%s\" has too many columns; a table runs down the lines, one "
                    "sample or point on each",
                    shape->line.number, EXCERPT(shape->line.content));
    if (header->match != HEADER_MISFIT)
        return true;
    return FAIL(error, ERROR_SYNTAX,
                "line %zu: the header \"%s\" names %zu columns, but line %zu, \"%s\", has %zu",
                header->line.number, EXCERPT(line_text(&header->line)), header->names.filled,
                shape->line.number, EXCERPT(shape->line.content), shape->row.filled);
}

/* A column with neither a name nor a typical value is a margin or a spacer. */
static void list_columns(struct table *table)
{
    struct row *names = &table->header.names;
    const struct row *typical = &table->shape.row;
    if (table->header.match != HEADER_FITS)
        names->count = names->used = names->filled = 0;
    table->column_count = 0;
    for (size_t i = 0; i < MAX(typical->used, names->used); i++)
        if (!span_is_empty(row_text(names, i)) || !span_is_empty(row_text(typical, i)))
            table->columns[table->column_count++] =
                (struct table_column){row_text(names, i), i, typical->cells[i]};
}

bool table_open(struct span text, const struct table_options *options, struct table_rules rules,
                struct table *out, struct error *error)
{
    /* Joined lines can look sound: 1, 2 and 3 become 123. So one line is never read. */
    if (!span_has_any(text, "\n\r"))
        return FAIL(error, ERROR_SYNTAX,
                    "line 1: the whole table is on one line, \"%s\"; curl -d removes line ends, "
                    "so use --data-binary @file",
                    EXCERPT(text));

    struct lines lines = {.rest = text};
    char stated = take_stated_separator(&lines);
    if (!shape_find(lines, stated, rules.pairs, &out->shape))
        return fail_without_numbers(lines, error);
    read_preamble(out, lines, rules);
    if (out->shape.comma_is_ambiguous && !settle_comma(out, lines, options->decimal, rules, error))
        return false;
    if (!check_width(out, error))
        return false;
    list_columns(out);
    out->row_count = 0;
    out->decimal = decimal_mark_start(options->decimal, out->shape.separator);
    return true;
}

const struct line *table_heading(const struct table *table)
{
    return table->header.match == HEADER_FITS ? &table->header.line : &table->shape.line;
}
