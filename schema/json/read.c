#include "schema/json/read.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/buffer.h"

enum { LONGEST_NAME = 48 };

const char *names_at(struct names names, size_t index)
{
    return *(const char *const *)((const char *)names.first + index * names.stride);
}

/* The edit distance, ignoring case. */
static size_t distance(const char *a, const char *b)
{
    size_t row[LONGEST_NAME + 1], length = strnlen(b, LONGEST_NAME);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; a[i] && i < LONGEST_NAME; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < length; j++) {
            size_t changed =
                diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j]));
            diagonal = row[j + 1];
            row[j + 1] = MIN(changed, MIN(row[j], diagonal) + 1);
        }
    }
    return row[length];
}

static bool look_up(struct names names, const char *text, size_t *index)
{
    for (*index = 0; *index < names.count; ++*index)
        if (strcmp(names_at(names, *index), text) == 0)
            return true;
    return false;
}

static void list_names(struct names names, struct buffer *out)
{
    buffer_add(out, names.count ? "" : "none");
    for (size_t i = 0; i < names.count; i++)
        buffer_printf(out, "%s%s", i ? ", " : "", names_at(names, i));
}

/* "did you mean sweeps? Allowed: name, model, ..." */
static void advise(struct names names, const char *text, struct buffer *out)
{
    const char *closest = NULL;
    size_t best = MIN(strlen(text) / 2, 3) + 1;
    for (size_t i = 0; i < names.count; i++) {
        size_t apart = distance(text, names_at(names, i));
        if (apart < best) {
            best = apart;
            closest = names_at(names, i);
        }
    }
    if (closest)
        buffer_printf(out, "did you mean %s? ", closest);
    buffer_add(out, closest ? "Allowed: " : "allowed: ");
    list_names(names, out);
}

/* The start of a user's string, cut between characters. */
static int quotable(const char *text)
{
    size_t length = strnlen(text, LONGEST_NAME);
    while (length > 0 && (text[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

bool names_find(struct names names, const char *text, const char *what, size_t *index,
                struct error *error)
{
    if (look_up(names, text, index))
        return true;
    struct buffer advice = {0};
    advise(names, text, &advice);
    error_set(error, ERROR_INVALID, NULL, "unknown %s \"%.*s\"; %s", what, quotable(text), text,
              advice.bytes);
    buffer_release(&advice);
    return false;
}

void json_reject(const cJSON *value, const char *expected, struct error *error)
{
    struct buffer given = {0};
    if (cJSON_IsNumber(value))
        buffer_add_number(&given, value->valuedouble);
    else if (cJSON_IsString(value))
        buffer_printf(&given, "the string \"%.*s\"", quotable(value->valuestring),
                      value->valuestring);
    else if (cJSON_IsArray(value))
        buffer_printf(&given, "a list of %d", cJSON_GetArraySize(value));
    else if (cJSON_IsBool(value))
        buffer_add(&given, cJSON_IsTrue(value) ? "true" : "false");
    else
        buffer_add(&given, cJSON_IsObject(value) ? "an object" : "null");
    if (value)
        error_set(error, ERROR_INVALID, NULL, "must be %s, not %s", expected, given.bytes);
    else
        error_set(error, ERROR_INVALID, NULL, "is required, and must be %s", expected);
    buffer_release(&given);
}

bool json_bind(const cJSON *object, struct names names, const cJSON **members, struct error *error)
{
    for (size_t i = 0; i < names.count; i++)
        members[i] = NULL;
    if (!cJSON_IsObject(object)) {
        struct buffer expected = {0};
        buffer_add(&expected, "a JSON object (fields: ");
        list_names(names, &expected);
        buffer_add(&expected, ")");
        json_reject(object, expected.bytes, error);
        buffer_release(&expected);
        return false;
    }
    const cJSON *member;
    cJSON_ArrayForEach(member, object) {
        size_t index;
        if (!names_find(names, member->string, "field", &index, error))
            return WITHIN(error, "%.*s", quotable(member->string), member->string);
        if (members[index])
            return FAIL_FIELD(error, member->string, "is repeated; give each field once");
        members[index] = member;
    }
    for (size_t i = 0; i < names.count; i++)
        members[i] = cJSON_IsNull(members[i]) ? NULL : members[i];
    return true;
}

cJSON *json_from_word(const char *text)
{
    if (!text)
        return NULL;
    char *end;
    double number = strtod(text, &end);
    return must(*text && !*end ? cJSON_CreateNumber(number) : cJSON_CreateString(text));
}

bool json_read_number(const cJSON *value, double least, double most, double *out,
                      struct error *error)
{
    *out = cJSON_GetNumberValue(value) + 0.0; /* without a negative zero */
    if (*out >= least && *out <= most)
        return true;
    char expected[96];
    snprintf(expected, sizeof expected, "a number from %g to %g", least, most);
    json_reject(value, expected, error);
    return false;
}

bool json_read_integer(const cJSON *value, int64_t least, int64_t most, int64_t *out,
                       struct error *error)
{
    double number = cJSON_GetNumberValue(value);
    if (number >= (double)least && number <= (double)most && number == floor(number)) {
        *out = (int64_t)number;
        return true;
    }
    char expected[96];
    snprintf(expected, sizeof expected, "an integer from %" PRId64 " to %" PRId64, least, most);
    json_reject(value, expected, error);
    return false;
}

bool json_read_choice(const cJSON *value, struct names names, size_t *index, struct error *error)
{
    if (cJSON_IsString(value))
        return names_find(names, value->valuestring, "value", index, error);
    struct buffer expected = {0};
    buffer_add(&expected, "one of ");
    list_names(names, &expected);
    json_reject(value, expected.bytes, error);
    buffer_release(&expected);
    return false;
}

bool json_read_text(const cJSON *value, char *out, size_t capacity, struct error *error)
{
    if (!cJSON_IsString(value)) {
        json_reject(value, "a string", error);
        return false;
    }
    size_t length = strlen(value->valuestring);
    if (length >= capacity)
        return FAIL(error, ERROR_INVALID, "must be at most %zu bytes long, not %zu", capacity - 1,
                    length);
    for (size_t i = 0; i < length; i++)
        if (iscntrl((unsigned char)value->valuestring[i]))
            return FAIL(error, ERROR_INVALID, "must be one line without control characters");
    memcpy(out, value->valuestring, length + 1);
    return true;
}

bool json_read_list(const cJSON *value, size_t most, const char *what, size_t *count,
                    struct error *error)
{
    *count = cJSON_IsArray(value) ? (size_t)cJSON_GetArraySize(value) : 0;
    if (*count >= 1 && *count <= most)
        return true;
    char expected[96];
    snprintf(expected, sizeof expected, "a list of 1 to %zu %s", most, what);
    json_reject(value, expected, error);
    return false;
}

const cJSON *json_get(const cJSON *object, const char *name)
{
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

double json_get_number(const cJSON *object, const char *name)
{
    return cJSON_GetNumberValue(json_get(object, name));
}

const char *json_get_string(const cJSON *object, const char *name)
{
    const char *text = cJSON_GetStringValue(json_get(object, name));
    return text ? text : "";
}

bool json_has(const cJSON *object, const char *name)
{
    return cJSON_IsObject(object) && json_get(object, name) &&
           !cJSON_IsNull(json_get(object, name));
}
