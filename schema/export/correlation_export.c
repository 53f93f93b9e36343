#include "schema/export/correlation_export.h"

#include "engine/base/memory.h"
#include "schema/export/label.h"
#include "schema/json/read.h"
#include "schema/json/write.h"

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

static void print_heading(const cJSON *correlation, struct buffer *out)
{
    const cJSON *length = json_get(correlation, "correlation_length");
    buffer_printf(out, "%s along %s: ", json_get_string(correlation, "field"),
                  json_get_string(correlation, "axes"));
    if (*json_get_string(length, "reason")) {
        buffer_printf(out, "no correlation length, since %s\n", json_get_string(length, "reason"));
        return;
    }
    buffer_printf(out, "correlation length%s ",
                  cJSON_IsTrue(json_get(length, "of_strip")) ? " of the strip" : "");
    label_estimate(estimate_in(length), "-", out);
    buffer_printf(out, ", read at r = %.0f\n", json_get_number(length, "r"));
}

static void print_text(const cJSON *document, struct buffer *out)
{
    enum { R_WIDTH = 7, WIDTH = 20 };
    const cJSON *all = json_get(document, "correlations"), *correlation, *point;
    cJSON_ArrayForEach(correlation, all) {
        buffer_add(out, correlation == all->child ? "" : "\n");
        print_heading(correlation, out);
        buffer_printf(out, "%-*s%-*s%-*s%s\n", R_WIDTH, "r", WIDTH, "G", WIDTH, "W",
                      "effective length");
        const cJSON *points = json_get(correlation, "points");
        cJSON_ArrayForEach(point, points) {
            const size_t start = out->size;
            buffer_add_number(out, json_get_number(point, "r"));
            for (size_t i = 0; i < LENGTH(columns); i++) {
                const int padding = R_WIDTH + (int)i * WIDTH - (int)(out->size - start);
                buffer_printf(out, "%*s", MAX(padding, 1), "");
                label_estimate(estimate_in(json_get(point, columns[i])), "-", out);
            }
            buffer_add(out, "\n");
        }
    }
}

static const struct format formats[] = {
    {"json", "application/json", .print = json_print_pretty},
    {"csv", "text/csv; charset=utf-8", .print = csv_correlation},
    {"text", "text/plain; charset=utf-8", .print = print_text},
};
const struct formats correlation_formats = {formats, LENGTH(formats)};
