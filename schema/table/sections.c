#include "schema/table/sections.h"

#include <stdio.h>

#include "engine/base/memory.h"
#include "schema/buffer.h"
#include "schema/table/number.h"

static bool begins_with_number(struct span content)
{
    return number_is_spelled(span_take_token(&content, SEPARATORS "\""));
}

static bool has_letter(struct span text)
{
    while (!span_is_empty(text) && !is_letter(*text.start))
        text.start++;
    return !span_is_empty(text);
}

/* A lone word among numbers is more likely a damaged row, unless it repeats the last heading. */
static bool is_heading(const struct text_line *line, const struct text_line *row,
                       const struct section *last, name_test *is_known)
{
    struct shape shape;
    struct header header;
    if (!shape_find((struct lines){.rest = row->content}, SEPARATOR_NONE, true, &shape) ||
        2 * shape.numbers <= shape.row.filled)
        return false;
    header_read(line, &shape, is_known, &header);
    return header.match == HEADER_FITS && (header.names.filled > 1 || last->row_count == 0 ||
                                           span_equals(line_text(line), line_text(&last->heading)));
}

/* Records the section, if it has begun, as ending at `end`. */
static void finish(struct section section, const char *end, size_t wanted, struct sections *out)
{
    if (section.row_count == 0)
        return;
    section.lines.rest.end = end;
    out->most_rows = MAX(out->most_rows, section.row_count);
    if (out->count < SECTIONS_LISTED)
        out->listed[out->count] = section;
    if (++out->count == wanted)
        out->wanted = section;
}

void sections_find(struct lines lines, name_test *is_known, size_t wanted, struct sections *out)
{
    *out = (struct sections){0};
    struct section section = {0};
    struct lines below_rows = lines;
    struct text_line line, words = {0}; /* the last line of words since the last row */
    bool is_unbroken = false;
    while (lines_next_filled(&lines, &line)) {
        if (!begins_with_number(line.content)) {
            words = has_letter(line.content) ? line : words;
            continue;
        }
        if (words.number > 0 && (is_unbroken = is_heading(&words, &line, &section, is_known))) {
            finish(section, words.content.start, wanted, out);
            section = (struct section){.heading = words, .lines = below_rows};
        }
        section.row_count += is_unbroken;
        words.number = 0;
        below_rows = lines;
    }
    finish(section, lines.rest.end, wanted, out);
}

struct sections_description sections_describe(const struct sections *sections)
{
    struct buffer list = {0};
    for (size_t i = 0; i < MIN(sections->count, SECTIONS_LISTED); i++) {
        const struct section *section = &sections->listed[i];
        buffer_printf(&list, "%zu row%s below line %zu, \"%s\"; ", section->row_count,
                      section->row_count == 1 ? "" : "s", section->heading.number,
                      EXCERPT(line_text(&section->heading)));
    }
    struct sections_description out;
    snprintf(out.text, sizeof out.text,
             "the file holds %zu tables: %s%schoose one, from ?table=1 to ?table=%zu",
             sections->count, list.bytes, sections->count > SECTIONS_LISTED ? "and so on; " : "",
             sections->count);
    buffer_release(&list);
    return out;
}
