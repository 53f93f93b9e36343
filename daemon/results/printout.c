#include "daemon/results/printout.h"

#include <stdlib.h>

#include "daemon/results/job.h"
#include "daemon/results/study.h"
#include "engine/base/memory.h"
#include "schema/report/study_results.h"

enum { PRINTOUT_BYTES = 1 << 20, MOST_TRIES = 8 };

struct printout {
    const struct format *format;
    struct analysed_study *study; /* NULL for a job, whose document is the head */
    struct study_export export;
    size_t piece;
    bool has_more;
};

static struct printout *analyse(struct store *store, const struct results_request *request,
                                struct error *error)
{
    struct printout *printout = allocate(1, sizeof *printout);
    *printout = (struct printout){request->format, .export.only_model = request->only_model,
                                  .has_more = true};
    const int64_t id = request->resource.id;
    if (request->resource.kind == KIND_JOB) {
        printout->export.head =
            analyse_job(store, id, request->window_factor, request->temperature, error);
    } else {
        printout->export.study = printout->study =
            analyse_study(store, id, request->window_factor, STUDY_TRANSITIONS, error);
        if (printout->study && (request->only_model == SIZE_MAX ||
                                study_check_model(printout->study, request->only_model, error)))
            printout->export.head = study_head_json(printout->study);
    }
    if (printout->export.head)
        return printout;
    printout_destroy(printout);
    return NULL;
}

/* A target may restart a job while it is being read, and seldom does so twice. */
struct printout *printout_create(struct store *store, const struct results_request *request,
                                 struct error *error)
{
    struct printout *printout = analyse(store, request, error);
    for (int tries = 1; !printout && error->kind == ERROR_CONFLICT && tries < MOST_TRIES; tries++)
        printout = analyse(store, request, error);
    return printout;
}

void printout_destroy(struct printout *printout)
{
    cJSON_Delete(printout->export.head);
    analysed_study_destroy(printout->study);
    free(printout);
}

bool printout_next(struct printout *printout, struct buffer *out)
{
    const cJSON *target = json_get(printout->export.head, "target");
    for (const size_t start = out->size;
         printout->has_more && out->size - start < PRINTOUT_BYTES;) {
        const size_t piece = printout->piece++, piece_start = out->size;
        if (!printout->study)
            printout->format->print(printout->export.head, out);
        printout->has_more =
            printout->study && printout->format->print_piece(&printout->export, piece, out);
        if (target && printout->format->add_target)
            printout->format->add_target(target, piece == 0, piece_start, out);
    }
    return printout->has_more;
}
