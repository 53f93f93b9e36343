/* Fits and analyses of data that comes with the request. Nothing is stored. */
#include <stdlib.h>

#include "api/handlers/handlers.h"
#include "engine/base/memory.h"
#include "schema/report/fit_report.h"
#include "schema/table/fit_input.h"
#include "schema/table/series_input.h"

bool requested_ansatz(const struct request *request, struct ansatz *out, struct error *error)
{
    size_t index = 0;
    if (!request_choice(request, "ansatz", NAMES_IN(ansatz_forms, ansatz_form_count), &index,
                        error))
        return false;
    *out = (struct ansatz){.form = &ansatz_forms[index]};
    for (int i = 0; i < CONSTANT_COUNT; i++) {
        const char *name = ansatz_constant_names[i];
        const double most = i == CONSTANT_LIMIT ? 1e300 : 100;
        if (!request_number(request, name, -most, most, &out->constants[i], error))
            return false;
        if (out->form->needs[i] != (request_parameter(request, name) != NULL)) {
            error_set(error, ERROR_SYNTAX, name, "%s by the ansatz %s, which is %s",
                      out->form->needs[i] ? "is required" : "is not used", out->form->name,
                      out->form->formula);
            return false;
        }
    }
    return true;
}

static bool requested_options(const struct request *request, struct table_options *out,
                              struct error *error)
{
    static const char *const marks[] = {[TABLE_DECIMAL_DETECT] = "detect",
                                        [TABLE_DECIMAL_POINT] = "point",
                                        [TABLE_DECIMAL_COMMA] = "comma"};
    size_t mark = TABLE_DECIMAL_DETECT;
    bool ok = request_choice(request, "decimal", NAMES(marks, LENGTH(marks)), &mark, error);
    *out = (struct table_options){.decimal = (enum table_decimal)mark};
    return ok;
}

static cJSON *fit_table(const struct ansatz *ansatz, const struct fit_point *points,
                        const size_t *lines, size_t count, struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (fit_point_check(ansatz, &points[i], error))
            continue;
        error_set(error, error->kind, NULL, lines[i] ? "line %zu: %s" : "point %zu: %s",
                  lines[i] ? lines[i] : i + 1, error->message);
        return NULL;
    }
    cJSON *json = json_object();
    report_points(json, points, count);
    if (report_fits(json, ansatz, points, count, error))
        return json;
    cJSON_Delete(json);
    return NULL;
}

bool handle_fits(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(request, &fits_formats, error);
    struct ansatz ansatz;
    struct table_options options;
    struct fit_point *points;
    size_t *lines, count;
    if (!format || !requested_ansatz(request, &ansatz, error) ||
        !requested_options(request, &options, error) ||
        !fit_input_read(request->body, request->body_size, &options, &points, &lines, &count,
                        error))
        return false;
    cJSON *json = fit_table(&ansatz, points, lines, count, error);
    free(points);
    free(lines);
    return reply_formatted(reply, format, json);
}

bool handle_analyses(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(request, &analysis_formats, error);
    struct table_options options;
    struct series_input input;
    double window;
    if (!format || !request_window(request, &window, error) ||
        !requested_options(request, &options, error) ||
        !series_input_read(request->body, request->body_size, &options, &input, error))
        return false;
    cJSON *json = json_object(), *columns = json_put_array(json, "columns");
    cJSON *warnings = json_put_array(json, "warnings");
    for (const struct series_column *column = input.columns;
         column < input.columns + input.column_count; column++) {
        struct column_analysis analysis;
        column_analyse(column->values, column->replica_lengths, column->replica_count, window,
                       &analysis);
        report_column(columns, warnings, column->name, &analysis);
    }
    for (size_t i = 0; i < input.text_count; i++)
        report_text_column(warnings, input.text_names[i]);
    series_input_release(&input);
    return reply_formatted(reply, format, json);
}
