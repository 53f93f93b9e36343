/* Typed values from parsed JSON. Errors say what was given and what is allowed, and leave it to
 * the caller to name the field with error_nest. */
#pragma once

#include <cjson/cJSON.h>
#include <stdint.h>

#include "engine/base/error.h"

/* The largest integer that every JSON reader holds exactly. */
#define JSON_MAX_INTEGER ((INT64_C(1) << 53) - 1)

/* Names that stand at the start of each entry of a table, or in an array of their own. */
struct names {
    const char *const *first;
    size_t count;
    size_t stride; /* in bytes */
};
#define NAMES(array, count) ((struct names){(array), (count), sizeof(char *)})
#define NAMES_IN(table, count) ((struct names){&(table)[0].name, (count), sizeof((table)[0])})

const char *names_at(struct names names, size_t index);

/* On failure the message suggests the closest name, and lists them all. `what` is a noun. */
bool names_find(struct names names, const char *text, const char *what, size_t *index,
                struct error *error);

/* Sets members[i] to the member called names[i], or to NULL if it is absent or null.
 * An unknown or repeated member is an error that names it. */
bool json_bind(const cJSON *object, struct names names, const cJSON **members, struct error *error);

/* A word from a URL or a command line as a number or a string, to be checked as a field would be.
 * NULL for NULL. The caller deletes it. */
cJSON *json_from_word(const char *text);

bool json_read_number(const cJSON *value, double least, double most, double *out,
                      struct error *error);
bool json_read_integer(const cJSON *value, int64_t least, int64_t most, int64_t *out,
                       struct error *error);
bool json_read_choice(const cJSON *value, struct names names, size_t *index, struct error *error);

/* A string without control characters, shorter than `capacity` bytes. */
bool json_read_text(const cJSON *value, char *out, size_t capacity, struct error *error);

/* An array of from 1 to `most` items. `what` is their plural. */
bool json_read_list(const cJSON *value, size_t most, const char *what, size_t *count,
                    struct error *error);

/* Fails with "must be <expected>, not <the value>". */
void json_reject(const cJSON *value, const char *expected, struct error *error);

/* Lookups in documents that this program wrote. A missing number is NAN, and a string "". */
const cJSON *json_get(const cJSON *object, const char *name);
double json_get_number(const cJSON *object, const char *name);
const char *json_get_string(const cJSON *object, const char *name);

/* Whether it is an object with such a member, and that is not null. */
bool json_has(const cJSON *object, const char *name);
