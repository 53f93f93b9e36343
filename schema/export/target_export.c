#include "schema/export/target_export.h"

#include <string.h>

#include "schema/export/label.h"
#include "schema/json/read.h"
#include "schema/json/write.h"

/* Moves the piece out of `out`. The caller releases it. */
static struct buffer take_piece(size_t start, struct buffer *out)
{
    struct buffer piece = {0};
    buffer_add(&piece, out->size > start ? out->bytes + start : "");
    out->size = start;
    return piece;
}

void latex_add_target(const cJSON *target, bool is_first, size_t start, struct buffer *out)
{
    if (!is_first)
        return;
    struct buffer piece = take_piece(start, out);
    buffer_add(out, "% ");
    label_target(target, out);
    buffer_printf(out, "\n\n%s", piece.bytes);
    buffer_release(&piece);
}

void csv_add_target(const cJSON *target, bool is_first, size_t start, struct buffer *out)
{
    static const char *const members[] = {"value", "error", "met", NULL};
    struct buffer piece = take_piece(start, out), cells = {0};
    /* The name is one of the program's own, and needs no quotes. */
    buffer_printf(&cells, ",%s", json_get_string(target, "of"));
    for (const char *const *member = members; *member; member++) {
        buffer_add(&cells, ",");
        if (!cJSON_IsNull(json_get(target, *member)))
            json_print(json_get(target, *member), &cells);
    }
    for (const char *line = piece.bytes, *end; (end = strchr(line, '\n')); line = end + 1)
        buffer_printf(out, "%.*s%s\n", (int)(end - line), line,
                      is_first && line == piece.bytes
                          ? ",target_of,target_value,target_error,target_met"
                          : cells.bytes);
    buffer_release(&cells);
    buffer_release(&piece);
}
