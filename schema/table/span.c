#include "schema/table/span.h"

#include <string.h>
#include <strings.h>

struct span span_of(const char *string)
{
    return (struct span){string, string + strlen(string)};
}

bool span_has_any(struct span span, const char *characters)
{
    for (; *characters; characters++)
        if (memchr(span.start, *characters, span_length(span)))
            return true;
    return false;
}

bool span_equals(struct span a, struct span b)
{
    return span_length(a) == span_length(b) && strncasecmp(a.start, b.start, span_length(a)) == 0;
}

bool span_is(struct span span, const char *word)
{
    return span_equals(span, span_of(word));
}

bool span_is_one_of(struct span span, const char *const *words)
{
    for (; *words; words++)
        if (span_is(span, *words))
            return true;
    return false;
}

bool span_take_word(struct span *span, const char *word)
{
    size_t length = strlen(word);
    if (span_length(*span) < length || strncasecmp(span->start, word, length) != 0)
        return false;
    span->start += length;
    return true;
}

struct span span_take_token(struct span *span, const char *delimiters)
{
    while (span->start < span->end && strchr(delimiters, *span->start))
        span->start++;
    const char *start = span->start;
    while (span->start < span->end && !strchr(delimiters, *span->start))
        span->start++;
    return (struct span){start, span->start};
}

struct span span_take_until(struct span *span, struct span mark)
{
    const char *found = memmem(span->start, span_length(*span), mark.start, span_length(mark));
    const struct span before = {span->start, found ? found : span->end};
    span->start = found ? found + span_length(mark) : span->end;
    return before;
}

bool span_is_file_name(struct span span)
{
    const char *dot = memrchr(span.start, '.', span_length(span));
    return dot && span.end - dot >= 2 && span.end - dot <= 5 && is_ascii_letter(dot[1]) &&
           span_length(span) < 256 && !span_has_any(span, "\n\r\t,;\"{[#");
}

static size_t character_length(struct span span)
{
    size_t length = 1;
    while (length < span_length(span) && is_continuation(span.start[length]))
        length++;
    return length;
}

/* U+0000 to U+001F, and U+007F to U+009F. */
static bool is_control(const char *character, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)character;
    return length == 1 ? bytes[0] < 0x20 || bytes[0] == 0x7f : bytes[0] == 0xc2 && bytes[1] < 0xa0;
}

bool span_copy_printable(struct span span, char *to, size_t capacity)
{
    size_t used = 0;
    while (!span_is_empty(span)) {
        size_t length = character_length(span);
        if (used + length >= capacity)
            break;
        if (!is_control(span.start, length)) {
            memcpy(to + used, span.start, length);
            used += length;
        } else if (used == 0 || to[used - 1] != ' ') {
            to[used++] = ' ';
        }
        span.start += length;
    }
    to[used] = '\0';
    return span_is_empty(span);
}

struct excerpt span_excerpt(struct span span)
{
    static const char ellipsis[] = "...";
    struct excerpt excerpt;
    if (!span_copy_printable(span, excerpt.text, sizeof excerpt.text - strlen(ellipsis)))
        memcpy(excerpt.text + strlen(excerpt.text), ellipsis, sizeof ellipsis);
    return excerpt;
}
