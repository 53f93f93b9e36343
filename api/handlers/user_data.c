/* Fits and analyses of data that comes with the request. Nothing is stored. */
#include <stdlib.h>

#include "api/handlers/handlers.h"
#include "api/handlers/table_request.h"
#include "engine/base/memory.h"
#include "schema/report/column_report.h"
#include "schema/report/fit_report.h"
#include "schema/table/column_listing.h"

enum { MAX_SERIES_BYTES = 512 << 20 };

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

static cJSON *fit_table(const struct ansatz *ansatz, const struct point_input *input,
                        struct error *error)
{
    struct fit_point *points = allocate(input->count, sizeof *points);
    bool ok = true;
    for (size_t i = 0; ok && i < input->count; i++) {
        const struct table_point *point = &input->points[i];
        points[i] =
            (struct fit_point){.size = point->size, .value = point->value, .error = point->error};
        ok = fit_point_check(ansatz, &points[i], error) ||
             FAIL(error, error->kind, "%s: %s", PLACE(input->frame, point->row), error->message);
    }
    cJSON *json = json_object();
    const struct point_list list = {input->count, points};
    report_points(json, "points", list);
    ok = ok && report_fits(json, ansatz, list, error);
    free(points);
    if (ok)
        return json;
    cJSON_Delete(json);
    return NULL;
}

static bool handle_fits(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(request, &fits_formats, error);
    struct ansatz ansatz;
    struct point_input input;
    if (!format || !requested_ansatz(request, &ansatz, error) ||
        !request_points(request, &fit_roles, &input, error))
        return false;
    return reply_formatted(reply, format,
                           finish_points(&input, fit_table(&ansatz, &input, error), error));
}

static bool handle_analyses(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(request, &analysis_formats, error);
    struct table_options options;
    struct series_input input;
    static const char *const truths[] = {"false", "true"};
    size_t with_curves = 0;
    double window;
    if (!format || !request_window(request, &window, error) ||
        !request_choice(request, "curves", NAMES(truths, LENGTH(truths)), &with_curves, error) ||
        !request_table_options(request, MAX_SERIES_BYTES, &options, error) ||
        !series_input_read(request->body, request->body_size, &options, &input, error))
        return false;
    cJSON *json = report_series(&input, window, with_curves);
    series_input_release(&input);
    return reply_formatted(reply, format, json);
}

static bool handle_columns(const struct request *request, struct reply *reply, struct error *error)
{
    enum { SAMPLES, POINTS };
    static const char *const kinds[] = {[SAMPLES] = "samples", [POINTS] = "points"};
    size_t kind = SAMPLES;
    struct table_options options;
    if (!request_choice(request, "rows", NAMES(kinds, LENGTH(kinds)), &kind, error) ||
        !request_table_options(request, MAX_SERIES_BYTES, &options, error))
        return false;
    struct frame *frame =
        column_listing_read(request->body, request->body_size, &options, kind == POINTS, error);
    if (!frame)
        return false;
    cJSON *json = report_column_listing(frame);
    frame_destroy(frame);
    return reply_json(reply, json);
}

const struct route user_data_routes[] = {
    {"POST", "/v1/fits", handle_fits, ACCESS_READ, "format " ANSATZ_PARAMETERS " " TABLE_PARAMETERS,
     MAX_TABLE_BYTES, 0},
    {"POST", "/v1/analyses", handle_analyses, ACCESS_READ, "format window curves " TABLE_PARAMETERS,
     MAX_SERIES_BYTES, 0},
    {"POST", "/v1/columns", handle_columns, ACCESS_READ, "rows decimal table", MAX_SERIES_BYTES, 0},
    {0},
};
