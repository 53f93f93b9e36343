#include "schema/export/collapse_export.h"

#include "schema/json/read.h"
#include "schema/json/write.h"
#include "schema/report/collapse_report.h"

/* A number or a truth value; anything else leaves the cell empty. */
static void cell(struct buffer *out, const cJSON *object, const char *name)
{
    const cJSON *value = json_get(object, name);
    if (cJSON_IsNumber(value) || cJSON_IsBool(value))
        json_print(value, out);
    buffer_add(out, ",");
}

/* `point` may be NULL. */
static void row(struct buffer *out, const cJSON *collapse, const cJSON *point)
{
    static const char *const members[] = {"size", "coupling", "x", "y", "error", "used", NULL};
    for (const char *const *member = members; *member; member++)
        cell(out, point, *member);
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++) {
        cell(out, json_get(collapse, collapse_parameter_names[k]), "value");
        cell(out, json_get(collapse, collapse_parameter_names[k]), "error");
    }
    const cJSON *warnings = json_get(collapse, "warnings"), *warning;
    cJSON_ArrayForEach(warning, warnings)
        buffer_printf(out, "%s%s", json_get_string(warning, "code"), warning->next ? " " : "");
    buffer_add(out, "\n");
}

void csv_collapse(const cJSON *collapse, struct buffer *out)
{
    buffer_add(out, "size,coupling,x,y,error,used,");
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
        buffer_printf(out, "%s,%s_error,", collapse_parameter_names[k],
                      collapse_parameter_names[k]);
    buffer_add(out, "warnings\n");
    const cJSON *points = json_get(collapse, "points"), *point;
    cJSON_ArrayForEach(point, points)
        row(out, collapse, point);
    if (!points->child)
        row(out, collapse, NULL);
}
