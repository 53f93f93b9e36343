#include "schema/json/parse.h"

#include <string.h>

#include "engine/base/memory.h"
#include "schema/buffer.h"
#include "schema/table/unicode.h"

static void fail_at(const struct buffer *text, size_t offset, const char *cause,
                    struct error *error)
{
    size_t line = 1, column = 1;
    for (size_t i = 0; i < offset; i++) {
        char c = text->bytes[i];
        bool ends_line = c == '\n' || (c == '\r' && text->bytes[i + 1] != '\n');
        line += ends_line;
        column = ends_line ? 1 : column + ((c & 0xc0) != 0x80);
    }
    error_set(error, ERROR_SYNTAX, NULL, "invalid JSON at line %zu, column %zu: %s", line, column,
              cause);
}

static bool decode(struct span bytes, struct buffer *text, struct error *error)
{
    const struct encoding encoding = unicode_take_encoding(&bytes);
    buffer_add(text, "");
    while (!span_is_empty(bytes)) {
        const char *start = bytes.start;
        uint32_t character = unicode_take(&bytes, encoding);
        if (character == 0 || character == UNICODE_INVALID ||
            (character >= 0x80 && bytes.start == start + 1)) {
            fail_at(text, text->size, "this is not UTF-8 text; save it as UTF-8", error);
            return false;
        }
        char utf8[4];
        buffer_append(text, utf8, unicode_put(character, utf8));
    }
    return true;
}

/* cJSON would silently end a string at such an escape. */
static bool is_bad_escape(const char *escape)
{
    if (escape[1] != 'u')
        return false;
    return strspn(escape + 2, "0123456789abcdefABCDEF") < 4 || strncmp(escape + 2, "0000", 4) == 0;
}

/* Bounds the tree before cJSON builds it. */
static bool check_shape(const struct buffer *text, struct error *error)
{
    size_t values = 0;
    int depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < text->size; i++) {
        const char c = text->bytes[i];
        if (in_string && c == '\\' && is_bad_escape(text->bytes + i)) {
            fail_at(text, i, "\\u needs four hexadecimal digits, and not 0000", error);
            return false;
        }
        i += in_string && c == '\\';
        in_string ^= c == '"';
        if (in_string)
            continue;
        depth += (c == '[' || c == '{') - (c == ']' || c == '}');
        values += c == ',' || c == '[' || c == '{';
        if (depth > JSON_MAX_DEPTH)
            return FAIL(error, ERROR_SYNTAX, "the JSON is nested more than %d deep",
                        JSON_MAX_DEPTH);
        if (values > JSON_MAX_VALUES)
            return FAIL(error, ERROR_TOO_LARGE, "the JSON has more than %d values",
                        JSON_MAX_VALUES);
    }
    return true;
}

static const char *likely_cause(const struct buffer *text, size_t offset)
{
    const char *start = text->bytes + strspn(text->bytes, " \t\r\n");
    if (!*start)
        return "the text is empty; send a JSON object";
    if (*start != '{' && *start != '[')
        return "expected an object in braces; to send a file with curl, use -d @file";
    if (offset + 1 >= text->size)
        return "the text ends early, or has a comma before its last bracket";
    if (strstr(text->bytes, "\xe2\x80\x9c") || strstr(text->bytes, "\xe2\x80\x9d"))
        return "it has typographic quotes; JSON needs straight ones";
    return "look for a missing or extra comma, a comment, or a name that is not in double quotes";
}

cJSON *json_parse(const char *bytes, size_t size, struct error *error)
{
    struct buffer text = {0};
    cJSON *json = NULL;
    bytes = bytes ? bytes : "";
    if (decode((struct span){bytes, bytes + size}, &text, error) && check_shape(&text, error)) {
        const char *end = text.bytes;
        json = cJSON_ParseWithLengthOpts(text.bytes, text.size + 1, &end, true);
        size_t offset = MIN((size_t)(end - text.bytes), text.size);
        if (!json)
            fail_at(&text, offset, likely_cause(&text, offset), error);
    }
    buffer_release(&text);
    return json;
}

cJSON *json_parse_stored(const char *text, const char *what, struct error *error)
{
    cJSON *json = cJSON_Parse(text);
    if (cJSON_IsObject(json))
        return json;
    cJSON_Delete(json);
    error_set(error, ERROR_DAMAGED, NULL, "%s is damaged in the database", what);
    return NULL;
}
