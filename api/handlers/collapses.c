/* Data collapses, of a scan and of a table that comes with the request. */
#include <stdlib.h>

#include "api/handlers/handlers.h"
#include "api/handlers/table_request.h"
#include "engine/analysis/study/collapse/scan_collapse.h"
#include "engine/base/memory.h"
#include "schema/report/collapse_report.h"

#define HELD_PARAMETERS "critical_point one_over_nu scaling_exponent"

/* Starts a collapse with the parameters that the request holds fixed. */
static bool requested_collapse(const struct request *request, struct collapse *out,
                               struct error *error)
{
    static const double limits[COLLAPSE_PARAMETERS][2] = {[COLLAPSE_PLACE] = {-1e300, 1e300},
                                                          [COLLAPSE_INVERSE_NU] = {0.3, 10},
                                                          [COLLAPSE_POWER] = {-20, 20}};
    *out = (struct collapse){.held = {NAN, NAN, NAN}};
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
        if (!request_number(request, collapse_parameter_names[k], limits[k][0], limits[k][1],
                            &out->held[k], error))
            return false;
    return true;
}

static bool handle_scan(const struct request *request, struct reply *reply, struct error *error)
{
    const char *quantity = requested_observable(request, "binder_sigma or chi_sigma", error);
    const struct format *format = quantity ? reply_format(request, &collapse_formats, error) : NULL;
    struct collapse collapse;
    int64_t wanted = -1;
    if (!format || !requested_collapse(request, &collapse, error) ||
        !request_integer(request, "transition", 0, JSON_MAX_INTEGER, &wanted, error))
        return false;
    size_t transition = wanted < 0 ? SIZE_MAX : (size_t)wanted;
    struct analysed_study *study = requested_scan(request, STUDY_ANSWER, error);
    const bool ok = study &&
                    scan_collapse(&study->answer.curves, &study->answer.transitions, quantity,
                                  &transition, &collapse, error) &&
                    reply_about(request, reply, format,
                                scan_collapse_json(&collapse, study, quantity, transition), error);
    collapse_release(&collapse);
    analysed_study_destroy(study);
    return ok;
}

static bool handle_table(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(request, &collapse_formats, error);
    struct collapse collapse;
    struct point_input input;
    if (!format || !requested_collapse(request, &collapse, error) ||
        !request_points(request, &collapse_roles, &input, error))
        return false;
    collapse.points = allocate(input.count, sizeof *collapse.points);
    for (const struct table_point *point = input.points; point < input.points + input.count;
         point++)
        collapse.points[collapse.count++] = (struct collapse_point){
            point->size, point->coupling, .value = {.estimate = {point->value, point->error}}};
    cJSON *document = NULL;
    if (collapse_check(&collapse, error)) {
        collapse_fit(&collapse, -INFINITY, INFINITY);
        document = collapse_json(&collapse);
    }
    collapse_release(&collapse);
    return reply_formatted(reply, format, finish_points(&input, document, error));
}

const struct route collapse_routes[] = {
    {"GET", "/v1/studies/#/collapse", handle_scan, ACCESS_READ,
     "observable transition format wait " HELD_PARAMETERS, 0, 0},
    {"POST", "/v1/collapses", handle_table, ACCESS_READ,
     "format " HELD_PARAMETERS " " TABLE_PARAMETERS, MAX_TABLE_BYTES, 0},
    {0},
};
