#include "schema/table/json_scan.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/json/parse.h"
#include "schema/table/line.h"
#include "schema/table/number.h"

static bool take(struct json_scan *scan, char c)
{
    span_skip_space(&scan->rest);
    if (scan->has_braces && (c == '{' || c == '[' || c == ']'))
        return c != '{' && span_take(&scan->rest, c == '[' ? '{' : '}');
    return span_take(&scan->rest, c);
}

static bool locate(const struct json_scan *scan, struct error *error)
{
    size_t line = 1 + line_end_count((struct span){scan->origin, scan->rest.start});
    return FAIL(error, error->kind, "line %zu: %s", line, error->message);
}

static bool fail_expecting(struct json_scan *scan, const char *expected, struct error *error)
{
    const char *format = scan->has_braces ? "list" : "JSON";
    span_skip_space(&scan->rest);
    if (span_is_empty(scan->rest))
        return FAIL(error, ERROR_SYNTAX, "the %s ends where %s should follow", format, expected);
    error_set(error, ERROR_SYNTAX, NULL, "expected %s in the %s, but found%s: %s", expected, format,
              json_is_comment(scan->rest.start, span_length(scan->rest))
                  ? " a comment, which is not allowed"
                  : "",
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
    struct lines lines = {.rest = text};
    struct text_line first;
    /* Below a comment, it is JSON only if it also ends so. The scan then names the comment. */
    if (strchr("]}", text.end[-1]) && lines_next_filled(&lines, &first))
        text = span_trim((struct span){first.content.start, text.end});
    if (span_take(&text, '{'))
        return true;
    /* A table may have the title "[Data]". */
    return span_take(&text, '[') &&
           (span_is_empty(text) || !is_letter(*text.start) || text.end[-1] == ']');
}

struct json_scan json_scan_start(struct span text)
{
    struct span inside = span_trim(text);
    const bool opens = span_take(&inside, '{');
    span_skip_space(&inside);
    return (struct json_scan){text.start, text,
                              opens && !span_is_empty(inside) &&
                                  strchr("{+-.0123456789", *inside.start)};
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
    return is_digit(c) || c == '.' || c == '-' || c == '+' || is_letter(c) || c == '*' ||
           c == '^' || c == '`';
}

bool json_scan_number(struct json_scan *scan, double *out, struct error *error)
{
    span_skip_space(&scan->rest);
    const char *end = scan->rest.start;
    while (end < scan->rest.end && is_in_word(*end))
        end++;
    const struct span token = {scan->rest.start, end};
    struct number number;
    enum number_status status = number_read(token, &number);
    if (status == NUMBER_EMPTY || (status == NUMBER_OK && number.has_error))
        return fail_expecting(scan, "a number", error);
    if (status != NUMBER_OK)
        return number_fail(status, token, error) || locate(scan, error);
    scan->rest.start = end;
    *out = number.value;
    return true;
}

bool json_scan_string(struct json_scan *scan, char out[JSON_STRING_CAPACITY], struct error *error)
{
    if (!json_scan_sees(scan, "\""))
        return fail_expecting(scan, "a name in double quotes", error);
    span_skip_space(&scan->rest);
    const char *start = scan->rest.start;
    const size_t most = MIN(span_length(scan->rest), strlen("\\u00b1") * JSON_STRING_CAPACITY);
    size_t length = 1;
    while (length < most && start[length] != '"')
        length += start[length] == '\\' ? 2 : 1;
    cJSON *string = length < most ? json_parse(start, length + 1, error) : NULL;
    const bool ok =
        string && span_copy_printable(span_of(string->valuestring), out, JSON_STRING_CAPACITY);
    cJSON_Delete(string);
    scan->rest.start += ok ? length + 1 : 0;
    return ok ||
           fail_expecting(scan, "a whole name of at most 255 bytes, with valid escapes,", error);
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
        if (json_scan_sees(scan, "]"))
            return fail_expecting(scan, "a value after the last comma", error);
        if (!read(scan, index, context, error)) {
            char place[32];
            snprintf(place, sizeof place, "[%zu]", index);
            return nest(error, place);
        }
        index++;
    } while (take(scan, ','));
    return take(scan, ']') ||
           fail_expecting(scan, scan->has_braces ? "a comma or }" : "a comma or ]", error);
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
        if (json_scan_sees(scan, "}"))
            return fail_expecting(scan, "a name after the last comma", error);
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
