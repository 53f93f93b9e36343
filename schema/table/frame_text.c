/* A frame from a text table. */
#include "engine/base/memory.h"
#include "schema/table/decimal_mark.h"
#include "schema/table/frame_formats.h"
#include "schema/table/grace.h"
#include "schema/table/layout.h"
#include "schema/table/preamble.h"
#include "schema/table/sections.h"
#include "schema/table/where.h"

/* With this many rows alike, a line of another width above them is taken for parameters. */
#define MIN_ROWS_BELOW_PARAMETERS 10

struct reader {
    struct frame *frame;
    struct table_layout layout;
    struct lines below; /* the closing text, if there is any */
    struct where where;
    struct decimal_mark decimal;
    size_t places[ROW_MAX_CELLS]; /* of each column among the cells, which include spacers */
    struct text_line line;        /* the current row */
    struct row row;
    double cells[ROW_MAX_CELLS]; /* by column */
};

/* The typical row's cell or, since remarks may be few, the first filled one near the top. */
static struct span example_of(const struct table_layout *layout, size_t place)
{
    struct span example = row_text(&layout->shape.row, place);
    struct lines lines = layout->lines;
    struct text_line line;
    while (span_is_empty(example) && lines.rest.start - layout->lines.rest.start < SHAPE_WINDOW &&
           lines_next_filled(&lines, &line)) {
        struct row row;
        row_split(line.content, layout->shape.separator, false, &row);
        example = row_text(&row, place);
    }
    return example;
}

/* A column with neither a name nor a typical value is a margin or a spacer. */
static bool add_columns(struct reader *reader, struct error *error)
{
    const struct table_layout *layout = &reader->layout;
    const struct row *names = &layout->header.names, *typical = &layout->shape.row;
    reader->frame->has_index = layout->header.has_index;
    for (size_t i = 0; i < MAX(typical->used, names->used); i++) {
        if (span_is_empty(row_text(names, i)) && span_is_empty(row_text(typical, i)))
            continue;
        reader->places[reader->frame->column_count] = i;
        struct frame_column *column =
            frame_add_column(reader->frame, row_text(names, i),
                             i < typical->count ? typical->cells[i].part : CELL_WHOLE, error);
        if (!column)
            return false;
        for (char *at = column->name; (at = strstr(at, "\"\"")); at++)
            memmove(at, at + 1, strlen(at)); /* CSV doubles the quotes within a cell */
        const struct span example =
            layout->shape.pairs ? row_text(typical, i) : example_of(layout, i);
        column->is_text =
            !number_is_meant(example) && (layout->shape.pairs || !span_is_empty(example));
    }
    return true;
}

/* Whether the row has every column, and nothing outside them. */
static bool row_fits(const struct reader *reader)
{
    const struct row *row = &reader->row;
    const size_t count = reader->frame->column_count;
    size_t filled = 0;
    for (size_t i = 0; i < count; i++)
        filled += !span_is_empty(row_text(row, reader->places[i]));
    return !row->too_wide && row->count > reader->places[count - 1] && filled == row->filled;
}

static bool fail_ragged(const struct reader *reader, struct error *error)
{
    const struct text_line *line = &reader->line, *typical = &reader->layout.shape.line;
    const size_t filled = reader->row.filled, expected = reader->layout.shape.row.filled;
    if (filled == expected)
        return FAIL(error, ERROR_SYNTAX,
                    "line %zu: \"%s\" has its empty cells in other columns than line %zu, \"%s\"",
                    line->number, EXCERPT(line->content), typical->number,
                    EXCERPT(typical->content));
    return FAIL(error, ERROR_SYNTAX,
                "line %zu: \"%s\" has %zu column%s, but line %zu, \"%s\", has %zu", line->number,
                EXCERPT(line->content), filled, filled == 1 ? "" : "s", typical->number,
                EXCERPT(typical->content), expected);
}

static bool parse_cell(struct reader *reader, const struct cell *cell, enum column_use use,
                       double *out, struct error *error)
{
    struct number number;
    const enum number_status status = number_read(cell->text, &number);
    if (status != NUMBER_OK) {
        *out = frame_label(cell->text);
        return use == USE_ANY || (use == USE_LABEL && status == NUMBER_MALFORMED) ||
               number_fail(status, cell->text, error);
    }
    *out = cell->part == CELL_ERROR ? number.error : number.value;
    if (use == USE_ANY)
        return true;
    /* A row may join its value and error where the others do not, but only those two. */
    if (number.has_error && !(use == USE_VALUE && cell->part == CELL_VALUE) &&
        !(use == USE_ERROR && cell->part == CELL_ERROR))
        return FAIL(error, ERROR_INVALID, "\"%s\" has an error bar, but a plain number is needed",
                    EXCERPT(cell->text));
    return decimal_mark_check(&reader->decimal, &number, cell->text, reader->line.number, error);
}

static bool read_cell(struct reader *reader, size_t column, enum column_use use,
                      struct error *error)
{
    const struct cell *cells = reader->row.cells, *cell = &cells[reader->places[column]];
    if (use == USE_NONE || parse_cell(reader, cell, use, &reader->cells[column], error))
        return true;
    size_t place = 0; /* as the user counts: a value with its error is one column */
    for (; cells <= cell; cells++)
        place += cells->part != CELL_ERROR;
    return FAIL(error, error->kind, "line %zu, column %zu: %s", reader->line.number, place,
                error->message);
}

/* A row that ?where= leaves out may hold anything in its other columns. */
static bool read_cells(struct reader *reader, bool *is_wanted, struct error *error)
{
    const struct frame_column *columns = reader->frame->columns;
    bool ok = row_fits(reader) || fail_ragged(reader, error);
    for (size_t i = 0; ok && i < reader->where.count; i++) {
        const size_t column = reader->where.conditions[i].column;
        const bool is_plain = !columns[column].is_text && columns[column].part == CELL_WHOLE;
        ok = read_cell(reader, column, is_plain ? USE_NUMBER : USE_ANY, error);
    }
    *is_wanted = where_holds(&reader->where, reader->cells);
    for (size_t i = 0; ok && *is_wanted && i < reader->frame->column_count; i++)
        ok = read_cell(reader, i, columns[i].use, error);
    return ok;
}

static bool store_cells(struct reader *reader, size_t row, struct error *error)
{
    struct frame *frame = reader->frame;
    bool ok = frame_note_line(frame, row, reader->line.number, error);
    for (size_t i = 0; ok && i < frame->column_count; i++)
        ok = frame->columns[i].use == USE_NONE ||
             frame_add_value(frame, &frame->columns[i], reader->cells[i], error);
    return ok || FAIL(error, error->kind, "line %zu: %s", reader->line.number, error->message);
}

static void warn_of_line(struct reader *reader, const struct text_line *line, const char *side)
{
    doubt_add(&reader->frame->doubts, WARNING_DOUBTFUL_COLUMNS,
              "line %zu, \"%s\", stands %s the table and is left out; mend it if it is data, or "
              "else start it with #",
              line->number, EXCERPT(line->content), side);
}

static bool skip_parameters(struct reader *reader)
{
    const struct shape *shape = &reader->layout.shape;
    const bool is_as_wide = shape->separator == SEPARATOR_NONE
                                ? !span_has_any(span_trim(reader->line.content), SEPARATORS)
                                : reader->row.filled == shape->row.filled;
    if (is_as_wide || shape->pairs || shape->support < MIN_ROWS_BELOW_PARAMETERS ||
        reader->line.number > shape->line.number || header_is_plain(&reader->layout.header))
        return false;
    warn_of_line(reader, &reader->line, "above");
    return true;
}

/* Passes over the rest of the text, if it begins with a word and holds no further row. */
static bool skip_closing_text(struct reader *reader)
{
    const struct shape *shape = &reader->layout.shape;
    struct text_line line = reader->line, doubtful = {0};
    struct span content = line.content;
    if (number_is_meant(span_take_token(&content, SEPARATORS "\"")) &&
        line_classify(&line, shape) != LINE_IGNORED)
        return false;
    struct lines ahead = reader->layout.lines;
    do {
        const enum line_kind kind = line_classify(&line, shape);
        if (kind == LINE_ROW || (kind == LINE_DOUBTFUL && reader->frame->columns[0].is_text))
            return false;
        if (kind == LINE_DOUBTFUL && doubtful.number == 0)
            doubtful = line;
    } while (lines_next_filled(&ahead, &line));
    if (doubtful.number > 0)
        warn_of_line(reader, &doubtful, "below");
    reader->below = (struct lines){.rest = {reader->line.content.start, ahead.rest.end}};
    reader->layout.lines = ahead;
    return true;
}

/* Above or among the rows, a line that cannot be parsed may be no row at all. */
static bool suggest_comment(const struct reader *reader, struct error *error)
{
    const bool above = reader->line.number < reader->layout.shape.line.number;
    bool has_words = false;
    for (struct span rest = reader->line.content; !has_words && !span_is_empty(rest);) {
        struct span word = span_take_token(&rest, SEPARATORS "\"");
        has_words = !span_is_empty(word) && is_letter(*word.start) && !number_is_meant(word);
    }
    if (error->kind == ERROR_SYNTAX ? above || has_words : above && has_words)
        error_set(error, error->kind, NULL, "%s; if the line is not data, start it with #",
                  error->message);
    return false;
}

static bool read_rows(struct reader *reader, struct error *error)
{
    struct table_layout *layout = &reader->layout;
    size_t seen = 0, kept = 0;
    while (lines_next_filled(&layout->lines, &reader->line)) {
        bool is_wanted;
        row_split(reader->line.content, layout->shape.separator, layout->shape.pairs, &reader->row);
        if (read_cells(reader, &is_wanted, error)) {
            seen++;
            if (is_wanted && !store_cells(reader, kept++, error))
                return false;
        } else if (!(seen == 0 ? skip_parameters(reader) : skip_closing_text(reader))) {
            return suggest_comment(reader, error);
        }
    }
    /* One bare row is far more likely a series lying on its side than one sample of many. */
    if (seen == 1 && !layout->shape.pairs && reader->frame->column_count > 1 &&
        layout->header.match != HEADER_FITS)
        return FAIL(error, ERROR_INVALID,
                    "line %zu: \"%s\" is the only row, and each column is a series; write one "
                    "sample on each line",
                    layout->shape.line.number, EXCERPT(layout->shape.line.content));
    if (seen == 0)
        return FAIL(error, ERROR_INVALID, "there is no data: the table has no rows");
    return kept > 0 ? decimal_mark_finish(&reader->decimal, error)
                    : where_fail(&reader->where, reader->frame, reader->cells, error);
}

static bool read_table(struct reader *reader, struct lines lines, char separator,
                       const struct frame_request *request, struct error *error)
{
    const struct table_options *options = request->options;
    const struct table_layout *layout = &reader->layout;
    struct frame *frame = reader->frame;
    if (!table_layout_find(lines, separator, options->decimal, request->points, request->is_known,
                           &reader->layout, error) ||
        !add_columns(reader, error))
        return false;
    if (!request->points) /* a legend says what is plotted, and not which column is the error */
        grace_label_columns(layout, frame);
    if (!where_parse(options->where, frame, &reader->where, error))
        return false;
    const struct text_line *heading =
        layout->header.match == HEADER_FITS ? &layout->header.line : &layout->shape.line;
    if (!request->choose(frame, request->context, error))
        return !error->field[0] && FAIL(error, error->kind, "line %zu, \"%s\": %s", heading->number,
                                        EXCERPT(line_text(heading)), error->message);
    reader->decimal = decimal_mark_start(options->decimal, layout->shape.separator);
    return read_rows(reader, error);
}

/* Whether the text around the rows holds a table. Names above a single row are parameters. */
static bool has_skipped_table(const struct reader *reader, name_test *is_known)
{
    struct sections above, below;
    sections_find(reader->layout.above, is_known, 0, &above);
    sections_find(reader->below, is_known, 0, &below);
    return MAX(above.most_rows, below.most_rows) > 1;
}

/* Without ?table=, several tables are the likely cause of a refusal, and else worth a warning. */
static bool read_whole(struct reader *reader, struct lines lines, char separator,
                       const struct frame_request *request, struct error *error)
{
    struct frame *frame = reader->frame;
    const bool ok = read_table(reader, lines, separator, request, error);
    if (ok ? !has_skipped_table(reader, request->is_known)
           : error->field[0] || (error->kind != ERROR_SYNTAX && error->kind != ERROR_INVALID))
        return ok;
    struct sections sections;
    sections_find(lines, request->is_known, 0, &sections);
    if (sections.count < 2)
        return ok;
    frame->table_count = sections.count;
    if (!ok)
        return FAIL(error, error->kind, "%s; read as one table, it fails: %s",
                    sections_describe(&sections).text, error->message);
    doubts_remove(&frame->doubts, WARNING_DOUBTFUL_COLUMNS); /* of lines at the table's edge */
    doubt_add(&frame->doubts, WARNING_DOUBTFUL_COLUMNS, "only the table at %s was read, but %s",
              PLACE(frame, 0), sections_describe(&sections).text);
    return true;
}

bool frame_read_text(struct span text, const struct frame_request *request, struct frame *frame,
                     struct error *error)
{
    const size_t wanted = request->options->table;
    struct reader reader = {.frame = frame};
    struct lines lines;
    char separator;
    if (!table_layout_begin(text, &lines, &separator, error))
        return false;
    if (wanted == 0)
        return read_whole(&reader, lines, separator, request, error);
    struct sections sections;
    sections_find(lines, request->is_known, wanted, &sections);
    if (sections.count < 2 && wanted > 1)
        return FAIL_FIELD(error, "table",
                          "the file holds only one table; another would begin with a line of names "
                          "that is no comment");
    if (sections.count > 1 && wanted > sections.count)
        return FAIL_FIELD(error, "table", "the file holds only %zu tables", sections.count);
    if (sections.count > 1) {
        frame->table_count = sections.count;
        lines = sections.wanted.lines;
    }
    return read_table(&reader, lines, separator, request, error);
}
