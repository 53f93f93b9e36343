/* Bytes that grow. Starts as zeros; once written to, it is also a terminated string. Writing
 * aborts when memory is gone, so what may be large calls buffer_reserve first. */
#pragma once

#include "engine/base/error.h"

struct buffer {
    char *bytes;
    size_t size;
    size_t capacity;
};

void buffer_release(struct buffer *buffer);

/* Makes room for `size` more bytes, so that adding them allocates nothing. Without memory it fails
 * with ERROR_SYSTEM, and leaves the buffer as it was. */
bool buffer_reserve(struct buffer *buffer, size_t size, struct error *error);

/* Adds `size` bytes, and returns them for the caller to fill. */
char *buffer_extend(struct buffer *buffer, size_t size);

void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_add(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Digits that read back as the same double, and no more than it takes. */
void buffer_add_number(struct buffer *buffer, double value);
