/* Any bytes are refused, or give a table that can be fitted and analysed. A first line such as
 * "?L,chi,3&T=2.27" gives ?columns= and ?where=. */
#include <stdlib.h>

#include "engine/base/memory.h"
#include "schema/report/column_report.h"
#include "schema/report/fit_report.h"
#include "tests/fuzz/fuzz.h"

static void read_points(struct span body, const struct table_options *options,
                        const struct role_list *roles)
{
    struct error error;
    struct point_input input;
    if (!point_input_read(body.start, span_length(body), options, roles, &input, &error))
        return;
    struct fit_point *points = allocate(input.count, sizeof *points);
    for (size_t i = 0; i < input.count; i++) {
        const struct table_point *point = &input.points[i];
        if (!(point->size > 0 && point->error > 0 && isfinite(point->value) &&
              isfinite(point->coupling)))
            abort();
        points[i] =
            (struct fit_point){.size = point->size, .value = point->value, .error = point->error};
    }
    const struct ansatz ansatz = {&ansatz_forms[span_length(body) % ansatz_form_count],
                                  {1, -1.5, 0.5}};
    cJSON *report = json_object();
    report_fits(report, &ansatz, (struct point_list){input.count, points}, &error);
    report_point_columns(report, &input);
    free(json_into_text(report));
    free(points);
    point_input_release(&input);
}

static void read_series(struct span body, const struct table_options *options)
{
    struct error error;
    struct series_input input;
    if (!series_input_read(body.start, span_length(body), options, &input, &error))
        return;
    input.count = MIN(input.count, 2);
    cJSON *report = report_series(&input, 6, false);
    if (!cJSON_IsNumber(
            cJSON_GetObjectItem(cJSON_GetObjectItem(report, "columns")->child, "value")))
        abort();
    free(json_into_text(report));
    series_input_release(&input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct span body =
        size ? (struct span){(const char *)data, (const char *)data + size} : span_of("");
    struct table_options options = {.max_bytes = 1 << 16};
    char *query = NULL;
    if (span_take(&body, '?')) {
        const struct span line = span_take_until(&body, span_of("\n"));
        char *rest = query = must(strndup(line.start, span_length(line)));
        strsep(&rest, "&");
        options.columns = *query ? query : NULL;
        options.where = rest;
    }
    read_points(body, &options, &fit_roles);
    read_points(body, &options, &collapse_roles);
    read_series(body, &options);
    free(query);
    return 0;
}
