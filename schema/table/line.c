#include "schema/table/line.h"

#include "engine/base/memory.h"

/* Keeps a stray quote from swallowing the table. */
#define MAX_QUOTED_LENGTH 1200

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static bool is_boundary(char c)
{
    return is_space(c) || c == ',' || c == ';' || c == '|';
}

size_t line_end_count(struct span text)
{
    size_t count = 0;
    for (const char *at = text.start; at < text.end; at++)
        count += *at == '\r' || (*at == '\n' && (at == text.start || at[-1] != '\r'));
    return count;
}

const char *line_closing_quote(struct span text)
{
    if (!span_take(&text, '"'))
        return NULL;
    const char *limit = text.start + MIN(span_length(text), MAX_QUOTED_LENGTH);
    for (const char *at = text.start; at < limit; at++) {
        if (*at != '"')
            continue;
        if (at + 1 == text.end || is_boundary(at[1]))
            return at;
        if (*++at != '"')
            break;
    }
    return NULL;
}

/* What follows the # in #N/A, #DIV/0! or #NAME?, in any language. */
static bool is_spreadsheet_error(struct span text)
{
    static const char *const plain[] = {"N/A", "N/D", "NV", NULL};
    const char *at = text.start;
    while (at < text.end && ((*at >= 'A' && *at <= 'Z') || *at == '/' || *at == '0'))
        at++;
    struct span word = {text.start, at};
    return span_is_one_of(word, plain) ||
           (span_length(word) >= 3 && at < text.end && (*at == '!' || *at == '?'));
}

/* A # is data in "run#", in a spreadsheet's "#N/A", and in "1.#INF" from older C libraries. */
static bool opens_comment(struct span text, const char *hash)
{
    struct span after = {hash + 1, text.end};
    if (hash > text.start && is_letter(hash[-1]))
        return false;
    if (hash > text.start && hash[-1] == '.' && !span_is_empty(after) && is_letter(*after.start))
        return false;
    return !is_spreadsheet_error(after);
}

static const char *find_content_end(struct lines *lines)
{
    struct span text = lines->rest;
    const char *at = text.start;
    for (; at < text.end; at++) {
        if (*at > '#')
            continue;
        if (is_line_end(*at) || (*at == '#' && opens_comment(text, at)))
            break;
        if (*at != '"' || (at > text.start && !is_boundary(at[-1])))
            continue;
        const char *closing = line_closing_quote((struct span){at, text.end});
        if (closing) {
            lines->passed += line_end_count((struct span){at, closing});
            at = closing;
        }
    }
    return at;
}

static bool is_blank(struct span content)
{
    for (const char *at = content.start; at < content.end; at++)
        if (!is_boundary(*at) && *at != '"')
            return false;
    return true;
}

bool lines_next(struct lines *lines, struct text_line *out)
{
    struct span *rest = &lines->rest;
    if (span_is_empty(*rest))
        return false;
    out->number = ++lines->passed;
    const bool is_instruction = *rest->start == '@';
    const bool is_comment =
        *rest->start < '0' &&
        (span_take_word(rest, "//") || span_take_word(rest, "% ") || span_take_word(rest, "%%"));
    out->content = (struct span){
        rest->start, is_instruction || is_comment ? rest->start : find_content_end(lines)};
    rest->start = out->content.end;
    if (is_blank(out->content))
        out->content.end = out->content.start;

    span_take(rest, '#');
    out->comment.start = rest->start;
    while (!span_is_empty(*rest) && !is_line_end(*rest->start))
        rest->start++;
    out->comment.end = is_instruction ? out->comment.start : rest->start;
    span_take(rest, '\r');
    span_take(rest, '\n');
    return true;
}

bool lines_next_filled(struct lines *lines, struct text_line *out)
{
    while (lines_next(lines, out))
        if (!span_is_empty(out->content))
            return true;
    return false;
}

struct span line_text(const struct text_line *line)
{
    return span_trim(span_is_empty(line->content) ? line->comment : line->content);
}
