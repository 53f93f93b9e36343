/* Takes apart what Python's repr writes: strings, and tuples, lists and dictionaries of them. */
#pragma once

#include "schema/table/span.h"

/* Removes and returns the text up to the next comma or colon that is outside all brackets and
 * quotes, without its padding, and removes that mark too. "(1, 2), 3" gives "(1, 2)". */
struct span python_take_item(struct span *items);

/* If the text stands between the two `brackets`, such as "()", removes them and the padding. */
bool python_unwrap(struct span *text, const char *brackets);

/* Writes the UTF-8 of the string that `literal` spells in UTF-8, and points *out at it. `to` needs
 * room for the literal's length, and may be its start. Returns false if it is no valid string. */
bool python_read_string(struct span literal, char *to, struct span *out);
