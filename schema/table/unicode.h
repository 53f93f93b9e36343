/* Converts the encodings that editors and spreadsheets save into UTF-8. */
#pragma once

#include <stdint.h>

#include "schema/table/span.h"

/* One byte of any encoding becomes at most this many bytes of UTF-8. */
#define UNICODE_MAX_GROWTH 3

/* Removes the byte-order mark, and returns iconv's name for the encoding, or NULL for UTF-8.
 * Without a mark, UTF-16 shows by the zero halves of its digits. */
const char *unicode_take_encoding(struct span *bytes);

/* Converts the front of `bytes`, up to the first damaged character, and removes it. Returns the
 * end of what it wrote. Nothing is converted if the system's iconv lacks the encoding. */
char *unicode_convert(struct span *bytes, const char *encoding, char *to);

/* Writes one character as UTF-8, or U+FFFD if the number is none. Returns the end of it. */
char *unicode_encode(uint32_t code_point, char *to);

/* Copies UTF-8, and reads each byte that is not UTF-8 as Windows-1252. Returns the copy's end. */
char *unicode_repair(struct span bytes, char *to);
