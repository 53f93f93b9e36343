/* Bytes that grow. Starts as zeros; once written to, it is also a terminated string. */
#pragma once

#include <stddef.h>

struct buffer {
    char *bytes;
    size_t size;
    size_t capacity;
};

void buffer_release(struct buffer *buffer);

/* Adds `size` bytes, and returns them for the caller to fill. */
char *buffer_extend(struct buffer *buffer, size_t size);

void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_add(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Digits that read back as the same double, and no more than it takes. */
void buffer_add_number(struct buffer *buffer, double value);
