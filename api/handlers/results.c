#include <stdlib.h>

#include "api/handlers/handlers.h"
#include "daemon/results/job.h"
#include "daemon/results/printout.h"
#include "engine/base/memory.h"
#include "schema/report/phase_diagram.h"
#include "schema/report/scan_report.h"
#include "schema/report/study_results.h"

struct download {
    struct printout *printout;
    struct buffer first; /* printed already, to see whether it is all */
};

static bool next_piece(void *context, struct buffer *out, struct error *error)
{
    struct download *download = context;
    buffer_append(out, download->first.bytes, download->first.size);
    buffer_release(&download->first);
    printout_next(download->printout, out);
    return printout_check(download->printout, error);
}

static void release(void *context)
{
    struct download *download = context;
    printout_destroy(download->printout);
    buffer_release(&download->first);
    free(download);
}

/* Results of the usual size are sent whole, and larger ones as they are printed. */
static bool reply_printout(struct reply *reply, const char *media_type, struct printout *printout,
                           struct error *error)
{
    if (!printout)
        return false;
    struct download *download = allocate(1, sizeof *download);
    download->printout = printout;
    if (printout_next(printout, &download->first))
        return reply_stream(reply, media_type, (struct source){next_piece, release, download});
    const bool ok =
        printout_check(printout, error) && reply_bytes(reply, media_type, &download->first);
    release(download);
    return ok;
}

/* SIZE_MAX if there is no ?model=. */
static bool requested_model(const struct request *request, size_t *out, struct error *error)
{
    int64_t model = -1;
    const bool ok = request_integer(request, "model", 0, JSON_MAX_INTEGER, &model, error);
    *out = model < 0 ? SIZE_MAX : (size_t)model;
    return ok;
}

static bool handle_results(const struct request *request, struct reply *reply, struct error *error)
{
    const struct formats *formats =
        request->resource.kind == KIND_JOB ? &job_results_formats : &study_results_formats;
    struct results_request wanted = {request->resource, reply_format(request, formats, error),
                                     .temperature = NAN};
    if (!wanted.format || !request_window(request, &wanted.window_factor, error) ||
        !request_number(request, "temperature", MIN_TEMPERATURE, MAX_TEMPERATURE,
                        &wanted.temperature, error) ||
        !requested_model(request, &wanted.only_model, error))
        return false;
    if (wanted.only_model != SIZE_MAX && wanted.format != formats->items) {
        error_set(error, ERROR_SYNTAX, "model",
                  "shortens the JSON alone, and cannot be combined with format=%s",
                  wanted.format->name);
        return false;
    }
    if (request_watches(request))
        return reply_watch(request, wanted, false, reply, error);
    return wait_for_end(request, error) &&
           reply_printout(reply, wanted.format->media_type,
                          printout_create(request->service, &wanted, error), error);
}

static bool handle_autocorrelation(const struct request *request, struct reply *reply,
                                   struct error *error)
{
    const struct format *format = reply_format(request, &autocorrelation_formats, error);
    double window;
    return format && request_window(request, &window, error) &&
           reply_about(request, reply, format,
                       analyse_autocorrelation(request->service->store, request->resource.id,
                                               request_parameter(request, "observable"), window,
                                               error),
                       error);
}

static bool handle_histogram(const struct request *request, struct reply *reply,
                             struct error *error)
{
    const struct format *format = reply_format(request, &histogram_formats, error);
    double temperature = NAN;
    return format &&
           request_number(request, "temperature", MIN_TEMPERATURE, MAX_TEMPERATURE, &temperature,
                          error) &&
           wait_for_end(request, error) &&
           reply_about(
               request, reply, format,
               analyse_histogram(request->service->store, request->resource.id, temperature, error),
               error);
}

const char *requested_observable(const struct request *request, const char *examples,
                                 struct error *error)
{
    const char *quantity = request_parameter(request, "observable");
    if (!quantity)
        error_set(error, ERROR_SYNTAX, "observable", "is required, such as %s", examples);
    return quantity;
}

static bool handle_study_fits(const struct request *request, struct reply *reply,
                              struct error *error)
{
    const char *quantity =
        requested_observable(request, "chi_omega or tau_int.energy_omega", error);
    const struct format *format = quantity ? reply_format(request, &fits_formats, error) : NULL;
    struct ansatz ansatz;
    double window;
    size_t model;
    if (!format || !requested_ansatz(request, &ansatz, error) ||
        !request_window(request, &window, error) || !requested_model(request, &model, error))
        return false;
    struct analysed_study *study =
        analyse_study(request->service->store, request->resource.id, window, STUDY_JOBS, error);
    cJSON *fits = study ? study_fits_json(study, quantity, &ansatz, model, error) : NULL;
    /* JSON and CSV list every model even so. */
    if (model != SIZE_MAX && format == formats_text(&fits_formats))
        cJSON_DeleteItemFromObjectCaseSensitive(fits, "models");
    const bool ok = study && reply_about(request, reply, format, fits, error);
    analysed_study_destroy(study);
    return ok;
}

struct analysed_study *requested_scan(const struct request *request, enum study_depth depth,
                                      struct error *error)
{
    struct analysed_study *study =
        wait_for_end(request, error) ? analyse_study(request->service->store, request->resource.id,
                                                     DEFAULT_WINDOW_FACTOR, depth, error)
                                     : NULL;
    if (!study || study->answer.is_scan)
        return study;
    analysed_study_destroy(study);
    error_set(error, ERROR_INVALID, NULL,
              "this study is no scan, so it has no curves against a coupling; a job's results take "
              "?temperature=");
    return NULL;
}

static bool handle_curves(const struct request *request, struct reply *reply, struct error *error)
{
    const char *quantity = requested_observable(request, "heat_capacity or binder_sigma", error);
    const struct format *format = quantity ? reply_format(request, &curves_formats, error) : NULL;
    struct analysed_study *study = format ? requested_scan(request, STUDY_CURVES, error) : NULL;
    const bool ok = study && reply_about(request, reply, format,
                                         scan_curves_json(study, quantity, error), error);
    analysed_study_destroy(study);
    return ok;
}

static bool handle_phase_diagram(const struct request *request, struct reply *reply,
                                 struct error *error)
{
    (void)request, (void)error;
    return reply_json(reply, phase_diagram_json());
}

const struct route result_routes[] = {
    {"GET", "/v1/jobs/#/results", handle_results, ACCESS_READ,
     "format window wait watch temperature", 0, 0},
    {"GET", "/v1/jobs/#/autocorrelation", handle_autocorrelation, ACCESS_READ,
     "observable format window", 0, 0},
    {"GET", "/v1/jobs/#/histogram", handle_histogram, ACCESS_READ, "format wait temperature", 0, 0},
    {"GET", "/v1/studies/#/results", handle_results, ACCESS_READ, "format window wait watch model",
     0, 0},
    {"GET", "/v1/studies/#/fits", handle_study_fits, ACCESS_READ,
     "format " ANSATZ_PARAMETERS " observable model window", 0, 0},
    {"GET", "/v1/studies/#/curves", handle_curves, ACCESS_READ, "observable format wait", 0, 0},
    {"GET", "/v1/phase-diagram", handle_phase_diagram, ACCESS_READ, "", 0, 0},
    {0},
};
