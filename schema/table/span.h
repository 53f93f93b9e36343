/* A piece of decoded text. A span owns nothing and is not terminated. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

struct span {
    const char *start;
    const char *end;
};

struct excerpt {
    char text[64];
};

/* A span as a string that is safe in a message. It lasts until the end of the statement. */
#define EXCERPT(span) (span_excerpt(span).text)

static inline size_t span_length(struct span span)
{
    return (size_t)(span.end - span.start);
}

static inline bool span_is_empty(struct span span)
{
    return span.start == span.end;
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_ascii_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* Everything beyond ASCII counts as a letter. */
static inline bool is_letter(char c)
{
    return is_ascii_letter(c) || (unsigned char)c >= 0x80;
}

/* In UTF-8, all bytes of a character but the first are 0b10xxxxxx: "±" is 0xc2 0xb1. */
static inline bool is_continuation(char c)
{
    return (c & 0xc0) == 0x80;
}

static inline bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline void span_skip_space(struct span *span)
{
    while (span->start < span->end && is_space(*span->start))
        span->start++;
}

static inline struct span span_trim(struct span span)
{
    span_skip_space(&span);
    while (span.start < span.end && is_space(span.end[-1]))
        span.end--;
    return span;
}

static inline bool span_begins_with(struct span span, const char *bytes, size_t length)
{
    return span_length(span) >= length && memcmp(span.start, bytes, length) == 0;
}

/* Removes `c` from the front, if it is there. */
static inline bool span_take(struct span *span, char c)
{
    if (span_is_empty(*span) || *span->start != c)
        return false;
    span->start++;
    return true;
}

struct span span_of(const char *string);
bool span_has_any(struct span span, const char *characters);

/* These four ignore ASCII case. `words` ends with NULL. */
bool span_equals(struct span a, struct span b);
bool span_is(struct span span, const char *word);
bool span_is_one_of(struct span span, const char *const *words);
bool span_take_word(struct span *span, const char *word);

/* Removes and returns the next run of characters that are not `delimiters`; empty at the end. */
struct span span_take_token(struct span *span, const char *delimiters);

/* Removes and returns what precedes `mark`, and removes that too. Takes all if it is absent. */
struct span span_take_until(struct span *span, struct span mark);

/* Whether the text looks like "runs/chi.txt", which curl sends if its @ is forgotten. */
bool span_is_file_name(struct span span);

/* Writes a terminated copy, with one space for each run of control characters. Returns false if it
 * had to be cut, which happens between characters. */
bool span_copy_printable(struct span span, char *to, size_t capacity);

struct excerpt span_excerpt(struct span span);
