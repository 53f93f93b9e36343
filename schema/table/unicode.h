/* Single characters in the encodings that editors and spreadsheets save. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "schema/table/span.h"

#define UNICODE_INVALID UINT32_MAX

struct encoding {
    size_t unit; /* bytes: 1 for UTF-8, 2 for UTF-16, 4 for UTF-32 */
    bool big_endian;
};

/* Removes the byte-order mark. Without one, UTF-16 shows by the zero halves of its digits. */
struct encoding unicode_take_encoding(struct span *bytes);

/* Removes one character from `bytes`, which is not empty. A byte that is not UTF-8 is read as
 * Windows-1252; damaged UTF-16 or UTF-32 gives UNICODE_INVALID. */
uint32_t unicode_take(struct span *bytes, struct encoding encoding);

/* The character that a UTF-16 surrogate pair stands for, or UNICODE_INVALID. */
uint32_t unicode_join(uint32_t high, uint32_t low);

/* Writes UTF-8 and returns its length. */
size_t unicode_put(uint32_t character, char to[4]);

static inline bool unicode_is_surrogate(uint32_t unit)
{
    return unit >= 0xd800 && unit <= 0xdfff;
}
