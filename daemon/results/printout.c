#include "daemon/results/printout.h"

#include <stdlib.h>

#include "daemon/describe.h"
#include "daemon/errand.h"
#include "daemon/results/job.h"
#include "daemon/results/study.h"
#include "daemon/store/measurements.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"
#include "schema/export/samples_export.h"
#include "schema/json/write.h"
#include "schema/report/study_results.h"

enum { PRINTOUT_BYTES = 1 << 20, MOST_TRIES = 8 };

struct printout {
    const struct format *format;
    struct resource resource;
    struct analysed_study *study; /* NULL for a job, whose document is the head */
    struct study_export export;
    size_t piece;
    bool has_more;

    /* For the list of a job's samples, which is read as it is printed. */
    struct job_view *view;
    struct samples_export *samples;
    struct error failure;
};

static bool open_samples(struct store *store, const struct results_request *request,
                         struct printout *printout, struct error *error)
{
    if (!isnan(request->temperature))
        return FAIL_FIELD(error, "temperature", "cannot be combined with format=samples_csv");
    const struct job_view *view = printout->view =
        job_view_open(store, request->resource.id, error);
    if (!view)
        return false;
    if (!abilities_require(&view->spec.abilities, HAS_SAMPLES, error))
        return WITHIN(error, "format");
    printout->samples = samples_export_create(&view->spec, &view->realizations);
    return true;
}

static struct printout *analyse(const struct service *service,
                                const struct results_request *request, struct error *error)
{
    struct store *store = service->store;
    struct printout *printout = allocate(1, sizeof *printout);
    *printout = (struct printout){request->format, request->resource,
                                  .export.only_model = request->only_model, .has_more = true};
    const int64_t id = request->resource.id;
    if (request->format->lists_samples) {
        if (open_samples(store, request, printout, error))
            return printout;
    } else if (request->resource.kind == KIND_JOB) {
        printout->export.head =
            analyse_job(store, id, request->window_factor, request->temperature, error);
    } else {
        printout->export.study = printout->study =
            analyse_study(store, id, request->window_factor, STUDY_ANSWER, error);
        if (printout->study && (request->only_model == SIZE_MAX ||
                                study_check_model(printout->study, request->only_model, error)))
            printout->export.head = study_head_json(printout->study);
    }
    if (request->format->has_caption)
        printout->export.head =
            describe_with_caption(store, request->resource, true, printout->export.head, error);
    if (printout->export.head && request->format->has_caption && !isnan(request->temperature))
        json_put_number(printout->export.head, "reweighted_to", request->temperature);
    if (printout->export.head && abandon_check(error))
        return printout;
    printout_destroy(printout);
    return NULL;
}

/* A target may restart a job while it is being read, and seldom does so twice. */
struct printout *printout_create(const struct service *service,
                                 const struct results_request *request, struct error *error)
{
    struct errand errand;
    struct printout *printout =
        errand_begin_analysis(&errand, service->store, request->resource, error)
            ? analyse(service, request, error)
            : NULL;
    for (int tries = 1; !printout && error->kind == ERROR_CONFLICT && tries < MOST_TRIES; tries++)
        printout = analyse(service, request, error);
    errand_end(&errand);
    return printout;
}

void printout_destroy(struct printout *printout)
{
    if (printout->samples)
        samples_export_destroy(printout->samples);
    if (printout->view)
        job_view_close(printout->view);
    cJSON_Delete(printout->export.head);
    analysed_study_destroy(printout->study);
    free(printout);
}

bool printout_next(struct printout *printout, struct buffer *out)
{
    struct errand errand;
    errand_begin(&errand, WORK_ANALYSIS, printout->resource);
    const cJSON *target = json_get(printout->export.head, "target");
    for (const size_t start = out->size;
         printout->has_more && out->size - start < PRINTOUT_BYTES;) {
        if (printout->samples) {
            printout->has_more = samples_export_next(printout->samples, out, &printout->failure) &&
                                 samples_export_has_more(printout->samples);
            continue;
        }
        const size_t piece = printout->piece++, piece_start = out->size;
        if (!printout->study)
            printout->format->print(printout->export.head, out);
        printout->has_more =
            printout->study && printout->format->print_piece(&printout->export, piece, out);
        if (target && printout->format->add_target)
            printout->format->add_target(target, piece == 0, piece_start, out);
    }
    errand_end(&errand);
    return printout->has_more;
}

bool printout_check(const struct printout *printout, struct error *error)
{
    if (printout->failure.kind != ERROR_NONE)
        *error = printout->failure;
    return printout->failure.kind == ERROR_NONE;
}
