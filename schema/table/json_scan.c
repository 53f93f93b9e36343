#include "schema/table/json_scan.h"

#include <stdio.h>
#include <string.h>

#include "schema/table/line.h"
#include "schema/table/number.h"
#include "schema/table/unicode.h"

static bool take(struct json_scan *scan, char c)
{
    span_skip_space(&scan->rest);
    return span_take(&scan->rest, c);
}

static bool locate(const struct json_scan *scan, struct error *error)
{
    size_t line = 1 + line_end_count((struct span){scan->origin, scan->rest.start});
    return FAIL(error, error->kind, "line %zu: %s", line, error->message);
}

static bool fail_expecting(struct json_scan *scan, const char *expected, struct error *error)
{
    span_skip_space(&scan->rest);
    if (span_is_empty(scan->rest))
        return FAIL(error, ERROR_SYNTAX, "the JSON ends where %s should follow", expected);
    error_set(error, ERROR_SYNTAX, NULL, "expected %s in the JSON, but found: %s", expected,
              EXCERPT(span_trim(scan->rest)));
    return locate(scan, error);
}

/* As error_nest, but "[2]" within "points" becomes "points[2]". Returns false. */
static bool nest(struct error *error, const char *outer)
{
    bool has_field = error->field[0] != '\0';
    char field[2 * sizeof error->field];
    snprintf(field, sizeof field, "%s%s%s", outer, has_field && error->field[0] != '[' ? "." : "",
             error->field);
    const char *cause = error->message + (has_field ? strlen(error->field) + strlen(": ") : 0);
    error_set(error, error->kind, field, "%s", cause);
    return false;
}

bool json_scan_applies(struct span text)
{
    text = span_trim(text);
    if (span_take(&text, '{'))
        return true;
    /* A table may have the title "[Data]". */
    return span_take(&text, '[') &&
           (span_is_empty(text) || !is_letter(*text.start) || text.end[-1] == ']');
}

struct json_scan json_scan_start(struct span text)
{
    return (struct json_scan){.origin = text.start, .rest = text};
}

bool json_scan_sees(const struct json_scan *scan, const char *opening)
{
    struct json_scan ahead = *scan;
    for (; *opening; opening++)
        if (!take(&ahead, *opening))
            return false;
    return true;
}

static bool is_in_word(char c)
{
    return is_digit(c) || c == '.' || c == '-' || c == '+' || is_letter(c);
}

bool json_scan_number(struct json_scan *scan, double *out, struct error *error)
{
    span_skip_space(&scan->rest);
    const char *end = scan->rest.start;
    while (end < scan->rest.end && is_in_word(*end))
        end++;
    scan->token = (struct span){scan->rest.start, end};
    struct number number;
    enum number_status status = number_read(scan->token, &number);
    if (status == NUMBER_EMPTY || (status == NUMBER_OK && number.has_error))
        return fail_expecting(scan, "a number", error);
    if (status != NUMBER_OK)
        return number_fail(status, scan->token, error) || locate(scan, error);
    scan->rest.start = end;
    *out = number.value;
    return true;
}

/* The "u00b1" of an escape. */
static uint32_t take_code_unit(struct span *text)
{
    static const char digits[] = "0123456789abcdef0123456789ABCDEF";
    if (!span_take(text, 'u') || span_length(*text) < 4)
        return UNICODE_INVALID;
    uint32_t unit = 0;
    for (int i = 0; i < 4; i++) {
        const char *digit = strchr(digits, *text->start++);
        if (!digit)
            return UNICODE_INVALID;
        unit = 16 * unit + (uint32_t)(digit - digits) % 16;
    }
    return unit;
}

static uint32_t take_character(struct span *text)
{
    static const char escapes[] = "\"\\/bfnrt";
    static const char meanings[] = "\"\\/\b\f\n\r\t";
    if (!span_take(text, '\\'))
        return unicode_take(text, (struct encoding){.unit = 1});
    for (size_t i = 0; escapes[i]; i++)
        if (span_take(text, escapes[i]))
            return (uint32_t)meanings[i];
    uint32_t unit = take_code_unit(text);
    if (!unicode_is_surrogate(unit))
        return unit;
    return span_take(text, '\\') ? unicode_join(unit, take_code_unit(text)) : UNICODE_INVALID;
}

bool json_scan_string(struct json_scan *scan, char out[JSON_STRING_CAPACITY], struct error *error)
{
    if (!take(scan, '"'))
        return fail_expecting(scan, "a name in double quotes", error);
    char raw[JSON_STRING_CAPACITY + 4];
    size_t length = 0;
    while (!span_take(&scan->rest, '"')) {
        if (span_is_empty(scan->rest))
            return fail_expecting(scan, "a closing quote", error);
        struct span rest = scan->rest;
        uint32_t character = take_character(&rest);
        if (character == UNICODE_INVALID)
            return fail_expecting(scan, "a valid escape", error);
        scan->rest = rest;
        length += unicode_put(character, raw + length);
        if (length >= JSON_STRING_CAPACITY) {
            error_set(error, ERROR_TOO_LARGE, NULL, "the name \"%s\" is longer than %d bytes",
                      EXCERPT(((struct span){raw, raw + length})), JSON_STRING_CAPACITY - 1);
            return locate(scan, error);
        }
    }
    span_copy_printable((struct span){raw, raw + length}, out, JSON_STRING_CAPACITY);
    return true;
}

bool json_scan_array(struct json_scan *scan, json_element_reader *read, void *context,
                     struct error *error)
{
    if (!take(scan, '['))
        return fail_expecting(scan, "an array", error);
    if (take(scan, ']'))
        return true;
    size_t index = 0;
    do {
        if (!read(scan, index, context, error)) {
            char place[32];
            snprintf(place, sizeof place, "[%zu]", index);
            return nest(error, place);
        }
        index++;
    } while (take(scan, ','));
    return take(scan, ']') || fail_expecting(scan, "a comma or ]", error);
}

bool json_scan_object(struct json_scan *scan, json_member_reader *read, void *context,
                      struct error *error)
{
    if (!take(scan, '{'))
        return fail_expecting(scan, "an object", error);
    if (take(scan, '}'))
        return true;
    do {
        char key[JSON_STRING_CAPACITY];
        if (!json_scan_string(scan, key, error))
            return false;
        if (!take(scan, ':'))
            return fail_expecting(scan, "a colon", error);
        if (!read(scan, key, context, error))
            return nest(error, EXCERPT(span_of(key)));
    } while (take(scan, ','));
    return take(scan, '}') || fail_expecting(scan, "a comma or }", error);
}

bool json_scan_finish(struct json_scan *scan, struct error *error)
{
    span_skip_space(&scan->rest);
    return span_is_empty(scan->rest) || fail_expecting(scan, "nothing more", error);
}
