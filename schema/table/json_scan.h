/* Reads JSON from front to back without building a tree, which in cJSON takes 80 bytes a number.
 * The caller asks for what it expects, so nesting is bounded by the caller's code. */
#pragma once

#include "engine/base/error.h"
#include "schema/table/span.h"

#define JSON_STRING_CAPACITY 256

struct json_scan {
    const char *origin;
    struct span rest;
    bool has_braces; /* around its lists, as Mathematica writes them */
};

typedef bool json_element_reader(struct json_scan *scan, size_t index, void *context,
                                 struct error *error);
typedef bool json_member_reader(struct json_scan *scan, const char *key, void *context,
                                struct error *error);

/* Whether decoded text is meant as JSON or a list of Mathematica's, rather than as a table. */
bool json_scan_applies(struct span text);

struct json_scan json_scan_start(struct span text);

/* Whether the next characters, white space aside, are `opening`, such as "[[". Reads nothing. */
bool json_scan_sees(const struct json_scan *scan, const char *opening);

/* A finite number. */
bool json_scan_number(struct json_scan *scan, double *out, struct error *error);

/* Control characters become spaces. */
bool json_scan_string(struct json_scan *scan, char out[JSON_STRING_CAPACITY], struct error *error);

/* These call `read` at each value, which it must consume. Its error gets the index or the key
 * added to its field, as in "points[2].error". */
bool json_scan_array(struct json_scan *scan, json_element_reader *read, void *context,
                     struct error *error);
bool json_scan_object(struct json_scan *scan, json_member_reader *read, void *context,
                      struct error *error);

/* Fails unless only white space is left. */
bool json_scan_finish(struct json_scan *scan, struct error *error);
