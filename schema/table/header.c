#include "schema/table/header.h"

#include <string.h>

#include "schema/table/number.h"

static const char *const prose_words[] = {
    "against", "all", "and",    "are", "at",  "by",      "each", "first", "for", "from",
    "in",      "is",  "my",     "of",  "on",  "one",     "only", "our",   "per", "the",
    "this",    "to",  "versus", "vs",  "vs.", "results", "with", NULL,
};

static bool is_prose(struct span text)
{
    if (text.end[-1] == ':' || memmem(text.start, span_length(text), " = ", strlen(" = ")))
        return true;
    while (!span_is_empty(text))
        if (span_is_one_of(span_take_token(&text, " \t"), prose_words))
            return true;
    return false;
}

/* "L=32 T=2.269", as opposed to the names "L=16 L=32". */
static bool lists_settings(const struct row *names)
{
    for (size_t i = 0; i < names->used; i++)
        if (!span_has_any(names->cells[i].text, "=") || span_has_any(names->cells[i].text, "(["))
            return false;
    struct span first = row_text(names, 0), second = row_text(names, 1);
    return !span_equals(span_take_token(&first, "="), span_take_token(&second, "="));
}

static bool has_space(struct span text)
{
    return span_has_any(text, " ");
}

/* "## columns: L chi err" gives "L chi err", as does PLUMED's "#! FIELDS L chi err". */
static struct span comment_body(struct span comment)
{
    while (span_take(&comment, '#'))
        ;
    span_take_word(&comment, "! FIELDS ");
    const char *label_end = memmem(comment.start, span_length(comment), ": ", strlen(": "));
    if (label_end)
        comment.start = label_end + 1;
    return span_trim(comment);
}

/* Gives the names, in order, to the filled cells of `typical`. With `shared`, a value and its
 * error take one name. */
static bool spread_names(struct row *names, const struct row *typical, bool shared)
{
    struct row spread = {.count = typical->used, .used = typical->used};
    size_t next = 0;
    for (size_t i = 0; i < typical->used; i++) {
        const struct cell *cell = &typical->cells[i];
        spread.cells[i].text = span_of("");
        if (span_is_empty(cell->text) || (shared && cell->part == CELL_ERROR))
            continue;
        while (next < names->used && span_is_empty(names->cells[next].text))
            next++;
        spread.cells[i].text = row_text(names, next++);
        spread.filled++;
    }
    if (spread.filled != names->filled)
        return false;
    *names = spread;
    return true;
}

static bool align_names(struct row *names, const struct row *typical)
{
    /* A spreadsheet pads a title to the width of the table. */
    bool padded_title = names->filled == 1 && typical->filled > 2;
    if (names->filled == 0 || padded_title)
        return false;
    return spread_names(names, typical, false) || spread_names(names, typical, true) ||
           (names->used >= typical->used && names->used <= typical->count) ||
           (names->filled > 1 && names->used < typical->used && names->count == typical->count);
}

static void read_with(struct span text, char separator, const struct shape *shape,
                      name_test *is_known, struct header *out)
{
    struct row *names = &out->names;
    bool in_comment = span_is_empty(out->line.content);
    out->match = HEADER_NONE;
    row_split(text, separator, false, names);
    size_t known = row_count_if(names, is_known);
    out->recognised = known >= 2 || is_known(row_text(names, 0));

    bool loose = in_comment || separator == SEPARATOR_SPACE;
    bool foreign = separator != shape->separator && separator != '\t';
    if (row_count_if(names, number_is_meant) > 0 ||
        (loose && (is_prose(text) || lists_settings(names))) ||
        (foreign && !in_comment && !out->recognised))
        return;
    bool single_words = row_count_if(names, has_space) == 0;
    if (in_comment && shape->row.filled == 1 && !single_words)
        return;
    if (align_names(names, &shape->row))
        out->match = HEADER_FITS;
    else if (names->filled >= 2 &&
             (known >= 2 || (!in_comment && out->recognised) || (!loose && single_words)))
        out->match = HEADER_MISFIT;

    /* R's write.table has no cell above the index. A title has no quotes, and is no misfit. */
    if (out->match != HEADER_FITS && shape->is_numbered && names->used + 1 == shape->row.used &&
        (out->match == HEADER_MISFIT || *text.start == '"')) {
        memmove(names->cells + 1, names->cells, names->used * sizeof *names->cells);
        names->cells[0].text = span_of("");
        names->count = ++names->used;
        out->match = HEADER_FITS;
    }
}

bool header_read_numbered(const struct text_line *line, const struct shape *shape,
                          struct header *out)
{
    struct row row;
    row_split(line->content, shape->separator, false, &row);
    const bool has_index =
        span_is_empty(row_text(&row, 0)) && !span_is_empty(row_text(&shape->row, 0));
    bool counts_up = row.used == shape->row.used && (has_index || shape->pairs);
    for (size_t i = has_index; counts_up && i < row.used; i++) {
        struct number number;
        counts_up = number_read(row.cells[i].text, &number) == NUMBER_OK && !number.mark &&
                    number.value == (double)(i - has_index);
    }
    if (counts_up)
        *out = (struct header){.match = HEADER_FITS, .line = *line, .has_index = has_index};
    return counts_up;
}

void header_read(const struct text_line *line, const struct shape *shape, name_test *is_known,
                 struct header *out)
{
    *out = (struct header){.match = HEADER_NONE, .line = *line};
    struct span text = span_is_empty(line->content) ? comment_body(line->comment) : line->content;
    if (span_is_empty(text))
        return;
    read_with(text, shape->separator, shape, is_known, out);

    /* numpy writes the header as it is given, whatever the separator of the rows. */
    struct header other = {.line = *line};
    for (const char *separator = SEPARATORS; *separator && out->match != HEADER_FITS; separator++) {
        read_with(text, *separator, shape, is_known, &other);
        if (other.match > out->match)
            *out = other;
    }
}
