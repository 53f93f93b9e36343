/* Users' text, character by character. Case and width come from the C library's C.UTF-8 locale,
 * whatever the program's is. Where the system lacks it, only ASCII has case, and every character
 * takes one column. */
#pragma once

#include "schema/buffer.h"

/* Whether `part` occurs in `text`, in upper or lower case. */
bool utf8_contains(const char *text, const char *part);

/* The columns that the first `size` bytes take on a terminal. */
size_t utf8_width(const char *text, size_t size);

/* Appends text with U+FFFD in place of all that could steer a terminal: control characters, marks
 * that turn the direction of writing, and bytes that are not UTF-8. What is wider than `columns`
 * is cut, and ends in "...". */
void utf8_add_printable(struct buffer *out, const char *text, size_t columns);
