#include "schema/table/python_literal.h"

#include "schema/table/unicode.h"

static bool is_quote(char c)
{
    return c == '\'' || c == '"';
}

struct span python_take_item(struct span *items)
{
    const char *start = items->start, *at = start;
    size_t depth = 0;
    for (char quote = 0; at < items->end; at++) {
        if (quote && *at == '\\' && at + 1 < items->end)
            at++;
        else if (quote ? *at == quote : is_quote(*at))
            quote = (char)(quote ? 0 : *at);
        else if (!quote && depth == 0 && (*at == ',' || *at == ':'))
            break;
        else if (!quote && (*at == '(' || *at == '[' || *at == '{'))
            depth++;
        else if (!quote && depth > 0 && (*at == ')' || *at == ']' || *at == '}'))
            depth--;
    }
    items->start = at + (at < items->end);
    span_skip_space(items);
    return span_trim((struct span){start, at});
}

bool python_unwrap(struct span *text, const char *brackets)
{
    if (span_length(*text) < 2 || *text->start != brackets[0] || text->end[-1] != brackets[1])
        return false;
    *text = span_trim((struct span){text->start + 1, text->end - 1});
    return true;
}

/* Removes up to `most` digits, and returns how many there were. */
static size_t take_digits(struct span *text, unsigned base, size_t most, uint32_t *out)
{
    size_t count = 0;
    for (*out = 0; count < most && !span_is_empty(*text); count++, text->start++) {
        const char c = *text->start;
        const unsigned digit = is_digit(c)          ? (unsigned)(c - '0')
                               : is_ascii_letter(c) ? (unsigned)(c - (c < 'a' ? 'A' : 'a')) + 10
                                                    : base;
        if (digit >= base)
            break;
        *out = *out * base + digit;
    }
    return count;
}

/* Removes what follows a backslash. As in Python, one that begins no escape stands for itself. */
static bool take_escape(struct span *text, uint32_t *out)
{
    static const char letters[] = "\\'\"abfnrtv", meanings[] = "\\'\"\a\b\f\n\r\t\v";
    if (span_is_empty(*text))
        return false;
    for (size_t i = 0; letters[i]; i++)
        if (span_take(text, letters[i])) {
            *out = (unsigned char)meanings[i];
            return true;
        }
    const size_t digits = span_take(text, 'x')   ? 2
                          : span_take(text, 'u') ? 4
                          : span_take(text, 'U') ? 8
                                                 : 0;
    if (digits > 0)
        return take_digits(text, 16, digits, out) == digits;
    if (take_digits(text, 8, 3, out) == 0)
        *out = '\\';
    return true;
}

bool python_read_string(struct span literal, char *to, struct span *out)
{
    span_take(&literal, 'u'); /* Python 2 */
    if (span_length(literal) < 2 || !is_quote(*literal.start) || literal.end[-1] != *literal.start)
        return false;
    const char *start = to;
    for (struct span rest = {literal.start + 1, literal.end - 1}; !span_is_empty(rest);) {
        uint32_t code_point;
        if (!span_take(&rest, '\\'))
            *to++ = *rest.start++;
        else if (take_escape(&rest, &code_point))
            to = unicode_encode(code_point, to);
        else
            return false;
    }
    *out = (struct span){start, to};
    return true;
}
