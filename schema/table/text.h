/* Turns an upload into the text that every other reader here expects: valid UTF-8 without NULs or
 * byte-order marks, in which unusual spaces, signs, digits and line ends have become ASCII. */
#pragma once

#include "engine/base/error.h"
#include "schema/table/span.h"

struct text {
    struct span span;
    char *copy; /* NULL if the span points into the upload, which must then outlive it */
};

/* Fails on an empty or binary upload, leaving nothing to release. `bytes` need not be terminated,
 * and may be NULL if `size` is 0. */
bool text_decode(const char *bytes, size_t size, struct text *out, struct error *error);
void text_release(struct text *text);
