#include "schema/json/parse.h"

#include <stdlib.h>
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
        column = ends_line ? 1 : column + !is_continuation(c);
    }
    error_set(error, ERROR_SYNTAX, NULL, "invalid JSON at line %zu, column %zu: %s", line, column,
              cause);
}

static bool decode(struct span bytes, struct buffer *text, struct error *error)
{
    const char *encoding = unicode_take_encoding(&bytes);
    char *start = buffer_extend(text, (encoding ? UNICODE_MAX_GROWTH : 1) * span_length(bytes));
    char *end = unicode_convert(&bytes, encoding, start);
    *end = '\0';
    text->size = strlen(start);
    if (span_is_empty(bytes) && start + text->size == end)
        return true;
    fail_at(text, text->size, "this is not UTF-8 text; save it as UTF-8", error);
    return false;
}

bool json_is_comment(const char *bytes, size_t size)
{
    const struct span text = {bytes, bytes + size};
    return span_begins_with(text, "#", 1) || span_begins_with(text, "//", 2) ||
           span_begins_with(text, "/*", 2);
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
        if ((c == '#' || c == '/') && json_is_comment(text->bytes + i, text->size - i)) {
            fail_at(text, i, "this is a comment, which JSON does not allow; remove it", error);
            return false;
        }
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
    if (span_is_file_name(span_of(start)))
        return "this is the name of a file, not its content";
    if (*start == '`')
        return "this is a Markdown fence; remove the lines with ```";
    if (*start != '{' && *start != '[')
        return "expected an object in braces";
    if (offset + 1 >= text->size)
        return "the text ends early, or has a comma before its last bracket";
    struct span rest = span_of(text->bytes + offset);
    span_take(&rest, '-');
    if (span_take_word(&rest, "nan") || span_take_word(&rest, "inf"))
        return "JSON has no NaN or infinity; give a finite number";
    if (strstr(text->bytes, "\xe2\x80\x9c") || strstr(text->bytes, "\xe2\x80\x9d"))
        return "it has typographic quotes; JSON needs straight ones";
    return "look for a missing or extra comma, or a name that is not in double quotes";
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

void json_advise_curl(const char *bytes, size_t size, struct error *error)
{
    const struct span text = size ? (struct span){bytes, bytes + size} : span_of("");
    if (error->kind != ERROR_SYNTAX)
        return;
    if (span_is_file_name(text))
        error_set(error, error->kind, NULL, "%s; with curl, put @ before the name: -d @file",
                  error->message);
    else if (!span_has_any(text, "{[") || span_begins_with(text, "--", 2))
        error_set(error, error->kind, NULL, "%s; to send a file with curl, use -d @file",
                  error->message);
}

/* Copies a text with the offset of each graph in its place. The key cannot occur within a string,
 * where quotes are escaped, and a graph holds no other object. */
static void cut_graphs(const char *text, struct buffer *out)
{
    static const char opening[] = "\"graph\":{";
    const char *rest = text;
    for (const char *graph; (graph = strstr(rest, opening)) && strchr(graph, '}');) {
        graph += strlen(opening) - 1;
        buffer_append(out, rest, (size_t)(graph - rest));
        buffer_printf(out, "%td", graph - text);
        rest = strchr(graph, '}') + 1;
    }
    buffer_add(out, rest);
}

static void restore_graphs(cJSON *json, struct span text)
{
    for (cJSON *item = json->child; item; item = item->next) {
        restore_graphs(item, text);
        const double offset = cJSON_GetNumberValue(item);
        if (!item->string || strcmp(item->string, "graph") != 0 ||
            !(offset >= 0 && offset < (double)span_length(text)))
            continue;
        const char *graph = text.start + (size_t)offset;
        item->type = cJSON_Raw;
        item->valuestring = must(strndup(graph, strcspn(graph, "}") + 1));
    }
}

cJSON *json_parse_stored(const char *text, const char *what, struct error *error)
{
    struct buffer outline = {0};
    text = text ? text : "";
    cut_graphs(text, &outline);
    cJSON *json = cJSON_Parse(outline.bytes);
    buffer_release(&outline);
    if (json)
        restore_graphs(json, span_of(text));
    if (cJSON_IsObject(json))
        return json;
    cJSON_Delete(json);
    error_set(error, ERROR_DAMAGED, NULL, "%s is damaged in the database", what);
    return NULL;
}
