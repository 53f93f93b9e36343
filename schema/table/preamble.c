#include "schema/table/preamble.h"

#include <string.h>

#include "schema/table/number.h"

enum line_kind { LINE_IGNORED, LINE_COMMENT, LINE_TEXT, LINE_DOUBTFUL, LINE_ROW };

/* "-----" or "|:---|:---|". */
static bool is_rule(struct span text)
{
    struct span rest = text;
    return span_length(span_trim(text)) >= 3 && !span_has_any(text, ",;") &&
           span_is_empty(span_take_token(&rest, "-=_+:|# \t"));
}

static bool is_unit(struct span text)
{
    return !span_is_empty(text) && strchr("([", text.start[0]) && strchr(")]", text.end[-1]);
}

/* Judges by the words alone, since a damaged row may have the wrong separators. */
static enum line_kind classify_words(struct span content)
{
    size_t words = 0;
    size_t meant = 0;
    size_t spelled = 0;
    bool leads = false;
    struct span word;
    while (!span_is_empty(word = span_take_token(&content, SEPARATORS "\"\r\n"))) {
        meant += number_is_meant(word);
        spelled += number_is_spelled(word);
        if (++words == 1)
            leads = meant == 1;
    }
    if (spelled == words)
        return LINE_ROW;
    return spelled > 0 && 2 * meant + leads > words ? LINE_DOUBTFUL : LINE_TEXT;
}

/* "about 1.25", as opposed to the name "chain 1". */
static bool is_remarked_number(struct span content)
{
    span_take_token(&content, " \t");
    return number_is_spelled(span_trim(content)) && span_has_any(content, ".,");
}

static enum line_kind classify(const struct line *line, const struct shape *shape)
{
    if (span_is_empty(line->content))
        return span_is_empty(span_trim(line->comment)) || is_rule(line->comment) ? LINE_IGNORED
                                                                                 : LINE_COMMENT;
    if (is_rule(line->content))
        return LINE_IGNORED;
    struct row row;
    row_split(line->content, shape->separator, shape->pairs, &row);
    bool as_wide = row.used <= shape->row.count && row.count >= shape->row.used;
    if (as_wide && row_count_if(&row, number_is_spelled) >= shape->numbers)
        return LINE_ROW;
    enum line_kind kind = classify_words(line->content);
    bool has_number = row_count_if(&row, number_is_meant) > 0 || is_remarked_number(line->content);
    return kind == LINE_TEXT && as_wide && has_number ? LINE_DOUBTFUL : kind;
}

/* Whether it can hardly be a title that happens to have as many words as there are columns. */
static bool is_firm(const struct header *header, const struct shape *shape)
{
    bool delimited = shape->separator != SEPARATOR_SPACE && shape->row.filled > 1;
    return header->match != HEADER_NONE &&
           (header->recognised || (delimited && !span_is_empty(header->line.content)));
}

/* A comment stands in for a header that is missing or weak. */
static void consider_comment(const struct header *candidate, const struct shape *shape,
                             struct header *header)
{
    bool weak_comment = header->match == HEADER_NONE ||
                        (span_is_empty(header->line.content) && !is_firm(header, shape));
    if (weak_comment ||
        (candidate->match == HEADER_FITS && candidate->recognised && !header->recognised))
        *header = *candidate;
}

/* Returns false if the line stands below the header, where only rows belong. */
static bool consider_text(const struct header *candidate, const struct shape *shape,
                          struct header *header)
{
    bool settled = header->match == HEADER_FITS && is_firm(header, shape);
    if (candidate->match != HEADER_FITS) {
        if (!settled)
            *header = *candidate;
        return !settled || span_is_empty(header->line.content);
    }
    bool units = row_count_if(&candidate->names, is_unit) == candidate->names.filled ||
                 (settled && header->recognised && !candidate->recognised);
    if (header->match != HEADER_FITS || !units)
        *header = *candidate;
    return true;
}

void preamble_read(struct lines *lines, const struct shape *shape, name_test *is_known,
                   struct header *header)
{
    *header = (struct header){.match = HEADER_NONE};
    struct header candidate;
    struct lines ahead = *lines;
    bool held = false; /* *lines waits at a doubtful line, which only a later header can clear */
    struct line line;
    while (lines_next(&ahead, &line) && line.number < shape->line.number) {
        enum line_kind kind = classify(&line, shape);
        if (kind == LINE_ROW)
            break;
        if (kind == LINE_COMMENT || kind == LINE_TEXT)
            header_read(&line, shape, is_known, &candidate);
        if (kind == LINE_COMMENT && !held)
            consider_comment(&candidate, shape, header);
        if (kind == LINE_DOUBTFUL ||
            (kind == LINE_TEXT && !consider_text(&candidate, shape, header)))
            held = true;
        else if (kind == LINE_TEXT && header->match == HEADER_FITS &&
                 header->line.number == line.number)
            held = false;
        if (!held)
            *lines = ahead;
    }
}
