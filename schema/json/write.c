#include "schema/json/write.h"

#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/unicode.h"

cJSON *json_object(void)
{
    return must(cJSON_CreateObject());
}

cJSON *json_array(void)
{
    return must(cJSON_CreateArray());
}

cJSON *json_put(cJSON *parent, const char *name, cJSON *value)
{
    bool added = !name ? cJSON_AddItemToArray(parent, value)
                 : cJSON_GetObjectItemCaseSensitive(parent, name)
                     ? cJSON_ReplaceItemInObjectCaseSensitive(parent, name, value)
                     : cJSON_AddItemToObject(parent, name, value);
    return must(added ? value : NULL);
}

cJSON *json_put_object(cJSON *parent, const char *name)
{
    return json_put(parent, name, json_object());
}

cJSON *json_put_array(cJSON *parent, const char *name)
{
    return json_put(parent, name, json_array());
}

cJSON *json_put_copy(cJSON *parent, const char *name, const cJSON *value)
{
    return json_put(parent, name, value ? cJSON_Duplicate(value, true) : cJSON_CreateNull());
}

cJSON *json_put_string(cJSON *parent, const char *name, const char *text)
{
    return json_put(parent, name, text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

cJSON *json_put_number(cJSON *parent, const char *name, double value)
{
    return json_put(parent, name, isfinite(value) ? cJSON_CreateNumber(value) : cJSON_CreateNull());
}

cJSON *json_put_count(cJSON *parent, const char *name, uint64_t value)
{
    return json_put_number(parent, name, (double)value);
}

cJSON *json_put_bool(cJSON *parent, const char *name, bool value)
{
    return json_put(parent, name, cJSON_CreateBool(value));
}

cJSON *json_put_estimate(cJSON *parent, const char *name, struct estimate estimate)
{
    cJSON *object = json_put_object(parent, name);
    json_put_number(object, "value", estimate.value);
    json_put_number(object, "error", estimate.error);
    return object;
}

/* Text from a URL or a file system need not be UTF-8, and JSON must be. */
static void print_string(const char *text, struct buffer *out)
{
    buffer_add(out, "\"");
    while (*text) {
        struct span run = {text, text};
        while ((unsigned char)*run.end >= ' ' && *run.end != '"' && *run.end != '\\')
            run.end++;
        char *end = unicode_repair(run, buffer_extend(out, UNICODE_MAX_GROWTH * span_length(run)));
        out->size = (size_t)(end - out->bytes);
        text = run.end;
        if (*text == '"' || *text == '\\')
            buffer_printf(out, "\\%c", *text++);
        else if (*text)
            buffer_printf(out, "\\u%04x", *text++);
    }
    buffer_add(out, "\"");
}

static bool is_innermost(const cJSON *value)
{
    size_t members = 0;
    for (const cJSON *child = value->child; child; child = child->next, members++)
        if (child->child)
            return false;
    return cJSON_IsArray(value) || members <= 5;
}

static void start_line(int depth, struct buffer *out)
{
    char *line = buffer_extend(out, 1 + 2 * (size_t)depth);
    memset(line, ' ', 1 + 2 * (size_t)depth);
    line[0] = '\n';
}

/* A negative depth prints without spaces. */
static void print(const cJSON *value, int depth, struct buffer *out)
{
    if (cJSON_IsNumber(value)) {
        buffer_add_number(out, value->valuedouble);
    } else if (cJSON_IsString(value)) {
        print_string(value->valuestring, out);
    } else if (cJSON_IsRaw(value)) {
        buffer_add(out, value->valuestring);
    } else if (!cJSON_IsObject(value) && !cJSON_IsArray(value)) {
        buffer_add(out, cJSON_IsNull(value) ? "null" : cJSON_IsTrue(value) ? "true" : "false");
    } else {
        const bool object = cJSON_IsObject(value), spaced = depth >= 0;
        const bool broken = spaced && !is_innermost(value);
        buffer_add(out, object ? "{" : "[");
        for (const cJSON *child = value->child; child; child = child->next) {
            if (broken)
                start_line(depth + 1, out);
            if (object) {
                print_string(child->string, out);
                buffer_add(out, spaced ? ": " : ":");
            }
            print(child, depth + spaced, out);
            if (child->next)
                buffer_add(out, spaced && !broken ? ", " : ",");
        }
        if (broken)
            start_line(depth, out);
        buffer_add(out, object ? "}" : "]");
    }
}

void json_print(const cJSON *value, struct buffer *out)
{
    print(value, -1, out);
}

void json_print_pretty(const cJSON *value, struct buffer *out)
{
    print(value, 0, out);
    buffer_add(out, "\n");
}

char *json_into_text(cJSON *value)
{
    struct buffer text = {0};
    json_print(value, &text);
    cJSON_Delete(value);
    return text.bytes;
}
