#include "engine/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void copy_whole_characters(char *to, size_t capacity, const char *from)
{
    size_t length = strlen(from);
    if (length >= capacity) {
        length = capacity - 1;
        while (length > 0 && (from[length] & 0xc0) == 0x80)
            length--;
    }
    memcpy(to, from, length);
    to[length] = '\0';
}

void error_set(struct error *error, enum error_kind kind, const char *field, const char *format,
               ...)
{
    /* The arguments may point into *error. */
    struct error fresh = {.kind = kind};
    char text[2 * sizeof fresh.message];
    int used = 0;
    if (field && *field) {
        copy_whole_characters(fresh.field, sizeof fresh.field, field);
        used = snprintf(text, sizeof text, "%s: ", fresh.field);
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, sizeof text - (size_t)used, format, arguments);
    va_end(arguments);
    copy_whole_characters(fresh.message, sizeof fresh.message, text);
    *error = fresh;
}

void error_nest(struct error *error, const char *format, ...)
{
    char field[2 * sizeof error->field + 1];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(field, sizeof error->field, format, arguments);
    va_end(arguments);

    const char *cause = error->message;
    if (error->field[0]) {
        cause += strlen(error->field) + strlen(": ");
        size_t used = strlen(field);
        snprintf(field + used, sizeof field - used, ".%s", error->field);
    }
    error_set(error, error->kind, field, "%s", cause);
}
