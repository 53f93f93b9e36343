#include "schema/table/row.h"

#include "schema/table/line.h"
#include "schema/table/number.h"

static bool separates(char c, char separator)
{
    return separator == SEPARATOR_SPACE ? is_space(c) : c == separator;
}

/* Leaves `rest` at the separator after the cell, or empty. */
static struct span take_cell(struct span *rest, char separator)
{
    const char *start = rest->start;
    while (start < rest->end && is_space(*start) && (*start != '\t' || separator != '\t'))
        start++;
    bool quoted = start < rest->end && *start == '"';
    const char *closing = quoted ? line_closing_quote((struct span){start, rest->end}) : NULL;
    const char *end = closing ? closing : start;
    while (end < rest->end && !separates(*end, separator))
        end++;
    rest->start = end;
    struct span cell = span_trim((struct span){start, end});
    if (closing && closing + 1 == cell.end)
        return span_trim((struct span){start + 1, closing});
    return cell;
}

static bool ends_with_plus_minus(struct span text)
{
    if (span_is_empty(text) || is_digit(text.end[-1]))
        return false;
    for (size_t length = 2; length <= 3 && length <= span_length(text); length++) {
        struct span tail = {text.end - length, text.end};
        if (number_take_plus_minus(&tail) && span_is_empty(tail))
            return true;
    }
    return false;
}

/* White space does not end a cell within "141.41 ± 0.29", "141.41 (29)" or "E [J]". */
static bool continues(struct span cell, struct span rest, char separator)
{
    if (span_is_empty(cell))
        return false;
    span_skip_space(&rest);
    if (span_is_empty(rest))
        return false;
    if (separator == SEPARATOR_SPACE && (*rest.start == '(' || *rest.start == '['))
        return true;
    return ends_with_plus_minus(cell) || (number_take_plus_minus(&rest) && !span_is_empty(rest));
}

static void add_cell(struct row *row, struct span text, enum cell_part part)
{
    if (row->count == ROW_MAX_CELLS) {
        row->too_wide |= !span_is_empty(text);
        return;
    }
    row->cells[row->count++] = (struct cell){text, part};
    if (!span_is_empty(text)) {
        row->used = row->count;
        row->filled++;
    }
}

void row_split(struct span content, char separator, bool pairs, struct row *out)
{
    out->count = out->used = out->filled = 0;
    out->too_wide = false;
    struct span rest = separator == '\t' ? content : span_trim(content);
    while (!out->too_wide) {
        struct span cell = take_cell(&rest, separator);
        while (is_space(separator) && continues(cell, rest, separator)) {
            span_skip_space(&rest);
            cell.end = take_cell(&rest, separator).end;
        }
        bool pair = pairs && number_is_pair(cell);
        add_cell(out, cell, pair ? CELL_VALUE : CELL_WHOLE);
        if (pair)
            add_cell(out, cell, CELL_ERROR);
        if (span_is_empty(rest))
            break;
        rest.start++;
    }
}

size_t row_count_if(const struct row *row, bool (*test)(struct span text))
{
    size_t count = 0;
    for (size_t i = 0; i < row->used; i++)
        count += test(row->cells[i].text);
    return count;
}

struct span row_text(const struct row *row, size_t index)
{
    return index < row->count ? row->cells[index].text : span_of("");
}
