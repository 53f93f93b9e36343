#include "schema/table/layout.h"

#include <string.h>

#include "schema/table/preamble.h"

/* Excel's first line "sep=;". */
static char take_stated_separator(struct lines *lines)
{
    struct lines ahead = *lines;
    struct text_line line;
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
    struct text_line line;
    struct text_line last = {0};
    while (lines_next_filled(&lines, &line))
        last = line;
    if (last.number == 0)
        return FAIL(error, ERROR_SYNTAX, "there is no data: only comments and blank lines");
    return FAIL(error, ERROR_SYNTAX,
                "there is no data: no line has numbers separated by commas, semicolons, tabs or "
                "spaces; the last is line %zu, \"%s\"",
                last.number, EXCERPT(last.content));
}

static void read_preamble(struct table_layout *table, struct lines lines, name_test *is_known)
{
    table->lines = lines;
    preamble_read(&table->lines, &table->shape, is_known, &table->header);
}

/* Whether "1,5" is one number or two is settled by the option, or else by the header. */
static bool settle_comma(struct table_layout *table, struct lines lines, enum table_decimal decimal,
                         name_test *is_known, struct error *error)
{
    const struct header *header = &table->header;
    bool two_names = header->match == HEADER_FITS &&
                     (header->recognised || span_has_any(line_text(&header->line), ","));
    if (decimal == TABLE_DECIMAL_POINT || (decimal == TABLE_DECIMAL_DETECT && two_names))
        return true;

    shape_set_separator(&table->shape, SEPARATOR_NONE);
    read_preamble(table, lines, is_known);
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

static bool check_width(const struct table_layout *table, struct error *error)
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

bool table_layout_begin(struct span text, struct lines *lines, char *separator, struct error *error)
{
    if (span_is_file_name(text))
        return FAIL(error, ERROR_SYNTAX,
                    "\"%s\" is the name of a file, not its content; with curl, put @ before the "
                    "name: --data-binary @file",
                    EXCERPT(text));
    /* Joined lines can look sound: 1, 2 and 3 become 123. So one line is never read. */
    if (!span_has_any(text, "\n\r"))
        return FAIL(error, ERROR_SYNTAX,
                    "line 1: the whole table is on one line, \"%s\"; curl -d removes line ends, "
                    "so use --data-binary @file",
                    EXCERPT(text));
    *lines = (struct lines){.rest = text};
    *separator = take_stated_separator(lines);
    return true;
}

bool table_layout_find(struct lines lines, char separator, enum table_decimal decimal, bool pairs,
                       name_test *is_known, struct table_layout *out, struct error *error)
{
    if (!shape_find(lines, separator, pairs, &out->shape))
        return fail_without_numbers(lines, error);
    read_preamble(out, lines, is_known);
    if (out->shape.comma_is_ambiguous && !settle_comma(out, lines, decimal, is_known, error))
        return false;
    if (out->header.match == HEADER_NONE)
        out->header = (struct header){.match = HEADER_NONE};
    out->above = lines;
    out->above.rest.end = out->lines.rest.start;
    return check_width(out, error);
}
