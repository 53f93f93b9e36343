#include "schema/table/preamble.h"

#include <string.h>

#include "schema/table/number.h"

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
    return spelled > 0 && 2 * meant + leads > words ? LINE_DOUBTFUL : LINE_TEXT;
}

/* "about 1.25", as opposed to the name "chain 1". */
static bool is_remarked_number(struct span content)
{
    span_take_token(&content, " \t");
    return number_is_spelled(span_trim(content)) && span_has_any(content, ".,");
}

/* "L = 32" or "beta: 0.44". */
static bool is_setting(struct span content)
{
    struct span rest = span_trim(content);
    const struct span name = span_take_token(&rest, "=:,;|");
    return !span_is_empty(name) && is_letter(*name.start) &&
           (span_take(&rest, '=') || span_take(&rest, ':'));
}

/* "L 32 T 2.269". */
static bool alternates_names_and_numbers(struct span content)
{
    for (struct span rest = span_trim(content); !span_is_empty(rest);) {
        const struct span name = span_take_token(&rest, " \t");
        const struct span value = span_take_token(&rest, " \t");
        if (number_is_meant(name) || !number_is_spelled(value) || number_is_pair(value))
            return false;
    }
    return true;
}

static bool is_dash(struct span text)
{
    return span_is(text, "-") || span_is(text, "--") || span_is(text, "—");
}

enum line_kind line_classify(const struct text_line *line, const struct shape *shape)
{
    if (span_is_empty(line->content))
        return span_is_empty(span_trim(line->comment)) || is_rule(line->comment) ? LINE_IGNORED
                                                                                 : LINE_COMMENT;
    if (is_rule(line->content))
        return LINE_IGNORED;
    struct row row;
    row_split(line->content, shape->separator, shape->pairs, &row);
    bool as_wide = row.used <= shape->row.count && row.count >= shape->row.used;
    const size_t numbers = row_count_if(&row, number_is_spelled);
    if (as_wide && numbers >= shape->numbers)
        return LINE_ROW;
    if (as_wide && numbers > 1 && numbers + 1 == shape->numbers)
        return LINE_DOUBTFUL; /* "L=8 41.86 0.08" is no setting */
    enum line_kind kind = classify_words(line->content);
    bool has_number = row_count_if(&row, number_is_meant) > 0 || is_remarked_number(line->content);
    if (kind == LINE_TEXT && !(as_wide && has_number))
        return LINE_TEXT;
    const bool lists_units = row.filled > 1 &&
                             row_count_if(&row, is_dash) == row_count_if(&row, number_is_meant) &&
                             row_count_if(&row, is_dash) > 0;
    return lists_units || is_setting(line->content) ? LINE_IGNORED : LINE_DOUBTFUL;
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

/* "# L=32 T=2.269" and PLUMED's "#! SET min_x -pi" leave the names above them in force. */
static bool only_sets_parameters(const struct header *candidate)
{
    struct span comment = candidate->line.comment;
    if (span_take_word(&comment, "! SET "))
        return true;
    for (struct span word; !span_is_empty(word = span_take_token(&comment, SEPARATORS "#"));)
        if (!span_has_any(word, "="))
            return false;
    return candidate->match != HEADER_FITS;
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
    struct text_line line;
    while (lines_next(&ahead, &line) && line.number <= shape->line.number) {
        enum line_kind kind = line_classify(&line, shape);
        if (header->match == HEADER_NONE && !held && header_read_numbered(&line, shape, header))
            kind = LINE_IGNORED;
        if (kind == LINE_ROW)
            break;
        if (kind == LINE_DOUBTFUL && !header_is_plain(header) &&
            number_is_spelled(row_text(&shape->row, 0)) &&
            alternates_names_and_numbers(line.content))
            kind = LINE_IGNORED;
        if (kind == LINE_COMMENT || kind == LINE_TEXT)
            header_read(&line, shape, is_known, &candidate);
        if (kind == LINE_COMMENT && !held && !only_sets_parameters(&candidate))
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
