#include "schema/export/correlation_export.h"

#include "engine/base/memory.h"
#include "schema/export/label.h"
#include "schema/json/read.h"

static const char *const columns[] = {"g", "wall", "effective_length"};

static void add_cell(struct buffer *out, double value)
{
    buffer_add(out, ",");
    if (isfinite(value))
        buffer_add_number(out, value);
}

void csv_correlation(const cJSON *document, struct buffer *out)
{
    buffer_add(out, "field,axes,r");
    for (size_t i = 0; i < LENGTH(columns); i++)
        buffer_printf(out, ",%s,%s_error", columns[i], columns[i]);
    buffer_add(out, "\n");
    const cJSON *all = json_get(document, "correlations"), *correlation, *point;
    cJSON_ArrayForEach(correlation, all) {
        const cJSON *points = json_get(correlation, "points");
        cJSON_ArrayForEach(point, points) {
            buffer_printf(out, "%s,%s", json_get_string(correlation, "field"),
                          json_get_string(correlation, "axes"));
            add_cell(out, json_get_number(point, "r"));
            for (size_t i = 0; i < LENGTH(columns); i++) {
                const struct estimate estimate = estimate_in(json_get(point, columns[i]));
                add_cell(out, estimate.value);
                add_cell(out, estimate.error);
            }
            buffer_add(out, "\n");
        }
    }
}
