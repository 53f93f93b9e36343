/* ?watch, from its opening through the progress to the results. A watch only reads the store, so
 * leaving it changes nothing. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "api/footprint.h"
#include "api/handlers/commentary.h"
#include "api/handlers/waiting.h"
#include "daemon/clock.h"
#include "daemon/describe.h"
#include "engine/base/memory.h"
#include "schema/export/plain/caption.h"
#include "schema/export/plain/layout.h"
#include "schema/export/plain/queue.h"

#define LOOK_SECONDS 1.0
enum { MANY_JOBS = 200, MANY_SWEEPS = 100000000 }; /* to analyse */

struct watch {
    struct request request; /* without its body, and with the resource that is watched */
    struct results_request wanted;
    struct commentary commentary;
    struct buffer opening; /* to be sent first */
    double deadline;
    enum { WATCHING, ANALYSING, PRINTING, OVER } stage;
    struct printout *printout;
};

static void release(void *context)
{
    struct watch *watch = context;
    if (watch->printout)
        printout_destroy(watch->printout);
    commentary_release(&watch->commentary);
    buffer_release(&watch->opening);
    free(watch);
}

static void tell_failure(struct watch *watch, const struct error *error, struct buffer *out)
{
    if (error->kind == ERROR_NOT_FOUND)
        commentary_tell(&watch->commentary, "deleted", ", so there are no results", out);
    else
        commentary_tell(&watch->commentary, "error: ", error->message, out);
    watch->stage = OVER;
}

static void tell_end(struct watch *watch, const cJSON *resource, struct buffer *out)
{
    const cJSON *progress = json_get(resource, "progress");
    const bool has_measured = json_get_number(progress, "sweeps") > 0;
    watch->stage = OVER;
    if (plain_is_in(resource, FAILED)) {
        commentary_tell(&watch->commentary, "failed: ", json_get_string(resource, "error"), out);
        commentary_advise(&watch->commentary, "To try again", "-X POST ", "/resume?watch", out);
        if (has_measured)
            commentary_advise(&watch->commentary, "For the results so far", "",
                              "/results?format=text", out);
        return;
    }
    commentary_start_line(&watch->commentary, out);
    buffer_printf(out, "%s, after ", json_get_string(resource, "state"));
    plain_duration(json_get_number(progress, "cpu_seconds"), out);
    const bool is_large = cJSON_GetArraySize(json_get(resource, "jobs")) > MANY_JOBS ||
                          json_get_number(progress, "sweeps") > MANY_SWEEPS;
    buffer_printf(out, " of CPU time%s\n",
                  !has_measured ? "; nothing was measured"
                  : is_large    ? "; the analysis may take a while\n"
                                : "\n");
    watch->stage = has_measured ? ANALYSING : OVER;
}

static cJSON *describe_settled(const struct request *request, struct error *error)
{
    cJSON *resource = describe_resource(request->service, request->resource, false, error);
    if (!resource || !plain_has_ended(resource) || !wait_for_last_slices(request))
        return resource;
    cJSON_Delete(resource);
    return describe_resource(request->service, request->resource, false, error);
}

static void look(struct watch *watch, bool is_urgent, struct buffer *out)
{
    struct error error;
    cJSON *resource = describe_settled(&watch->request, &error);
    if (!resource) {
        tell_failure(watch, &error, out);
        return;
    }
    if (json_get(json_get(resource, "progress"), "target"))
        commentary_tell_rounds(&watch->commentary, out);
    const bool is_late = steady_seconds() >= watch->deadline;
    if (plain_has_ended(resource))
        tell_end(watch, resource, out);
    else
        commentary_tell_progress(&watch->commentary, resource, is_urgent || is_late, out);
    if (is_late && watch->stage == WATCHING) {
        commentary_advise(&watch->commentary, "The time of ?wait is up. To watch again", "",
                          "?watch", out);
        watch->stage = OVER;
    }
    cJSON_Delete(resource);
}

static void analyse(struct watch *watch, struct buffer *out)
{
    struct error error;
    if (!footprint_reserve_analysis(&watch->request, &error)) {
        if (!request_is_over(&watch->request))
            commentary_tell(&watch->commentary, "the analysis waits for memory",
                            " that other work holds", out);
        return;
    }
    watch->printout = printout_create(watch->request.service, &watch->wanted, &error);
    watch->stage = PRINTING;
    if (!watch->printout) {
        reservation_release(watch->request.memory);
        tell_failure(watch, &error, out);
    }
}

static void tell_parting(struct watch *watch, struct buffer *out)
{
    watch->stage = OVER;
    if (!store_is_interrupted(watch->request.service->store))
        return; /* it is the client that has gone */
    commentary_tell(&watch->commentary, "the daemon is stopping",
                    "; the work goes on when it starts again", out);
    commentary_advise(&watch->commentary, "To watch again then", "", "?watch", out);
}

static void step(struct watch *watch, struct buffer *out)
{
    const struct request *request = &watch->request;
    if (watch->stage == PRINTING) {
        watch->stage = printout_next(watch->printout, out) ? PRINTING : OVER;
        footprint_lend(request);
    } else if (request_is_over(request)) {
        tell_parting(watch, out);
    } else if (watch->stage == ANALYSING) {
        analyse(watch, out);
    } else {
        wait_at_most(request, fmin(LOOK_SECONDS, watch->deadline - steady_seconds()));
        if (!request_is_over(request))
            look(watch, false, out);
    }
}

static bool next_lines(void *context, struct buffer *out, struct error *error)
{
    (void)error;
    struct watch *watch = context;
    buffer_append(out, watch->opening.bytes, watch->opening.size);
    buffer_release(&watch->opening);
    while (out->size == 0 && watch->stage != OVER)
        step(watch, out);
    return true;
}

static void write_opening(struct watch *watch, const cJSON *resource, bool is_new)
{
    struct buffer *out = &watch->opening;
    plain_label(kind_names[watch->request.resource.kind], out);
    buffer_printf(out, "%" PRId64 "%s: %s\n", watch->request.resource.id,
                  is_new ? " is accepted" : "", watch->commentary.url.bytes);
    /* Results say all this themselves. */
    if (!plain_is_in(resource, DONE) || is_new) {
        plain_caption(resource, out);
        plain_target(resource, out);
        plain_warnings(resource, out);
    }
    plain_gap(out);
    if (!plain_has_ended(resource))
        commentary_advise(&watch->commentary, "Ctrl-C does not stop the work. To watch again", "",
                          "?watch", out);
    if (is_new)
        return;
    commentary_tell_rounds(&watch->commentary, NULL);
    look(watch, true, out);
}

bool reply_watch(const struct request *request, struct results_request wanted, bool is_new,
                 struct reply *reply, struct error *error)
{
    double seconds = INFINITY;
    if (!requested_wait(request, &seconds, error))
        return false;
    cJSON *resource = describe_with_caption(
        request->service->store, wanted.resource, true,
        describe_resource(request->service, wanted.resource, true, error), error);
    if (!resource)
        return false;
    struct watch *watch = allocate(1, sizeof *watch);
    *watch = (struct watch){*request, wanted, .deadline = steady_seconds() + seconds};
    watch->request.resource = wanted.resource;
    watch->request.body = NULL;
    commentary_start(&watch->commentary, &watch->request, resource);
    write_opening(watch, resource, is_new);
    cJSON_Delete(resource);
    reply_stream(reply, TEXT_MEDIA_TYPE, (struct source){next_lines, release, watch});
    reply_header(reply, "X-Accel-Buffering", "no"); /* or nginx would hold the lines back */
    return true;
}
