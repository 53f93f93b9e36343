/* Any bytes are refused, or give a table that can be fitted and analysed. */
#include <stdlib.h>

#include "schema/report/fit_report.h"
#include "schema/table/fit_input.h"
#include "schema/table/series_input.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct table_options options = {TABLE_DECIMAL_DETECT};
    struct error error;
    struct fit_point *points;
    size_t *lines, count;
    cJSON *report = json_object();
    if (fit_input_read((const char *)data, size, &options, &points, &lines, &count, &error)) {
        const struct ansatz ansatz = {&ansatz_forms[size % ansatz_form_count], {1, -1.5, 0.5}};
        report_fits(report, &ansatz, points, count, &error);
        free(points);
        free(lines);
    }
    struct series_input input;
    if (series_input_read((const char *)data, size, &options, &input, &error)) {
        struct column_analysis analysis;
        column_analyse(input.columns->values, input.columns->replica_lengths,
                       input.columns->replica_count, 6, &analysis);
        if (!isfinite(analysis.mean.value))
            abort();
        report_column(json_put_array(report, "columns"), json_put_array(report, "notes"),
                      input.columns->name, &analysis);
        series_input_release(&input);
    }
    free(json_into_text(report));
    return 0;
}
