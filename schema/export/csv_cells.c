#include "schema/export/csv_cells.h"

#include <string.h>

#include "schema/json/read.h"
#include "schema/json/write.h"

void csv_text_cell(struct buffer *out, const char *text)
{
    /* A spreadsheet would run a cell that starts like a formula. */
    const bool formula = *text && strchr("=+-@\t\r", *text);
    const bool quoted = formula || strpbrk(text, ",;\"\r\n");
    buffer_add(out, formula ? "\"'" : quoted ? "\"" : "");
    for (; *text; text++)
        buffer_append(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    buffer_add(out, quoted ? "\"," : ",");
}

void csv_cell(struct buffer *out, const cJSON *value)
{
    if (cJSON_IsString(value)) {
        csv_text_cell(out, value->valuestring);
        return;
    }
    if (cJSON_IsNumber(value) || cJSON_IsBool(value))
        json_print(value, out);
    buffer_add(out, ",");
}

void csv_cells(struct buffer *out, const cJSON *object, const char *names)
{
    while (*names) {
        char name[32] = {0};
        size_t length = strcspn(names, " ");
        csv_cell(out, json_get(object, memcpy(name, names, length)));
        names += length + (names[length] == ' ');
    }
}

void csv_end_row(struct buffer *out)
{
    out->bytes[out->size - 1] = '\n';
}
