#include "schema/buffer.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

void buffer_release(struct buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}

bool buffer_reserve(struct buffer *buffer, size_t size, struct error *error)
{
    if (buffer->bytes && buffer->size + size < buffer->capacity)
        return true;
    const size_t capacity = MAX(2 * buffer->capacity, buffer->size + size + 64);
    char *bytes = realloc(buffer->bytes, capacity);
    if (!bytes)
        return FAIL(error, ERROR_SYSTEM, "there is no memory for %zu bytes", capacity);
    bytes[buffer->size] = '\0';
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

char *buffer_extend(struct buffer *buffer, size_t size)
{
    struct error error;
    if (!buffer_reserve(buffer, size, &error))
        abort();
    buffer->size += size;
    buffer->bytes[buffer->size] = '\0';
    return buffer->bytes + buffer->size - size;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size)
{
    char *room = buffer_extend(buffer, size);
    if (size > 0)
        memcpy(room, bytes, size);
}

void buffer_add(struct buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text;
    const int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    buffer_append(buffer, must(size < 0 ? NULL : text), (size_t)size);
    free(text);
}

void buffer_add_number(struct buffer *buffer, double value)
{
    char digits[32];
    if (fabs(value) <= 0x1p53 && value == floor(value)) {
        snprintf(digits, sizeof digits, "%lld", (long long)value);
    } else {
        for (int precision = 15; precision <= 17; precision++) {
            snprintf(digits, sizeof digits, "%.*g", precision, value);
            if (precision < 17 && strtod(digits, NULL) == value)
                break;
        }
    }
    buffer_add(buffer, digits);
}
