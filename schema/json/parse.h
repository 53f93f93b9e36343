/* Parses JSON from users, with the checks that cJSON leaves out. */
#pragma once

#include <cjson/cJSON.h>

#include "engine/base/error.h"

enum { JSON_MAX_BYTES = 64 << 20, JSON_MAX_DEPTH = 16, JSON_MAX_VALUES = 7000000 };

/* Takes UTF-8 or UTF-16, with or without a byte-order mark. Every string in the result is valid
 * UTF-8 and whole. Errors name the line and column. The caller deletes the result. */
cJSON *json_parse(const char *bytes, size_t size, struct error *error);

/* For a caller whose text came over HTTP: adds how to send a file with curl to the error of
 * json_parse, if the text is not the start of any JSON. */
void json_advise_curl(const char *bytes, size_t size, struct error *error);

/* Whether the bytes begin with a comment, as other languages write them. */
bool json_is_comment(const char *bytes, size_t size);

/* Parses a spec that this program wrote. `what` names it in the error. Each "graph" in it stays
 * text, as a raw value, since a tree would take some 300 bytes a bond. */
cJSON *json_parse_stored(const char *text, const char *what, struct error *error);
