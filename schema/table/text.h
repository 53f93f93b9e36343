/* Turns an upload into the text that every other reader here expects: valid UTF-8 without NULs or
 * byte-order marks, in which unusual spaces, signs, digits and line ends have become ASCII. */
#pragma once

#include "engine/base/error.h"
#include "schema/table/span.h"

/* Replaces `text` by its decoded form. That lies in *copy, or in place if *copy is NULL. The caller
 * frees *copy, also after a failure. Fails on an empty or binary upload. */
bool text_decode(struct span *text, char **copy, struct error *error);
