#include "schema/table/fit_input.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/fit_list.h"
#include "schema/table/json_scan.h"
#include "schema/table/text.h"

static void *duplicate(const void *array, size_t count, size_t size)
{
    return memcpy(allocate(count, size), array, count * size);
}

bool fit_input_read(const char *bytes, size_t size, const struct table_options *options,
                    struct fit_point **points, size_t **lines, size_t *count, struct error *error)
{
    struct text text;
    if (!text_decode(bytes, size, &text, error))
        return false;
    struct fit_list *list = allocate(1, sizeof *list);
    bool ok = json_scan_applies(text.span) ? fit_json_read(text.span, list, error)
                                           : fit_text_read(text.span, options, list, error);
    if (ok) {
        *points = duplicate(list->points, list->count, sizeof **points);
        *lines = duplicate(list->lines, list->count, sizeof **lines);
        *count = list->count;
    }
    free(list);
    text_release(&text);
    return ok;
}
