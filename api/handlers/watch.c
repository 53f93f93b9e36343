/* ?watch. A watch only reads the store, so leaving it changes nothing. It sends whole lines and no
 * escape codes, which a terminal shows at once and a log file keeps as they are. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/footprint.h"
#include "api/handlers/waiting.h"
#include "daemon/clock.h"
#include "daemon/describe.h"
#include "engine/base/memory.h"
#include "schema/export/plain/caption.h"
#include "schema/export/plain/layout.h"
#include "schema/export/plain/queue.h"

/* Progress is told at each tenth of the work, and whenever the watch has grown half as old again,
 * within these bounds. An hour thus takes some thirty lines. */
#define LOOK_SECONDS 1.0
#define LONGEST_SILENCE 300.0

struct watch {
    struct request request; /* without its body, and with the resource that is watched */
    struct results_request wanted;
    struct buffer url;
    struct buffer opening; /* to be sent first */
    double started, deadline;

    /* What has been told. */
    struct buffer last_line;
    double last_time, last_tenth;
    bool was_paused;
    size_t events; /* of the history */

    enum { WATCHING, ANALYSING, PRINTING, OVER } stage;
    struct printout *printout;
};

static void release(void *context)
{
    struct watch *watch = context;
    if (watch->printout)
        printout_destroy(watch->printout);
    buffer_release(&watch->url);
    buffer_release(&watch->opening);
    buffer_release(&watch->last_line);
    free(watch);
}

static void start_line(const struct watch *watch, struct buffer *out)
{
    const int64_t age = llround(steady_seconds() - watch->started);
    buffer_printf(out, "%" PRId64 ":%02d:%02d  ", age / 3600, (int)(age / 60 % 60),
                  (int)(age % 60));
}

static void tell(const struct watch *watch, const char *lead, const char *text, struct buffer *out)
{
    start_line(watch, out);
    buffer_add(out, lead);
    utf8_add_printable(out, text, WHOLE);
    buffer_add(out, "\n");
}

static void advise(const struct watch *watch, const char *lead, const char *options,
                   const char *tail, struct buffer *out)
{
    buffer_printf(out, "%s: curl %s'%s%s'\n", lead, options, watch->url.bytes, tail);
}

static void tell_failure(struct watch *watch, const struct error *error, struct buffer *out)
{
    if (error->kind == ERROR_NOT_FOUND)
        tell(watch, "deleted", ", so there are no results", out);
    else
        tell(watch, "error: ", error->message, out);
    watch->stage = OVER;
}

/* A line for each of its sentences. */
static void tell_decision(const struct watch *watch, const char *message, struct buffer *out)
{
    const size_t start = out->size;
    start_line(watch, out);
    const int indent = (int)(out->size - start);
    for (const char *end; (end = strstr(message, ". ")); message = end + strlen(". "))
        buffer_printf(out, "%.*s.\n%*s", (int)(end - message), message, indent, "");
    buffer_printf(out, "%s\n", message);
}

/* The decisions of a target. Its last word is among the results. A NULL `out` skips those so far.
 */
static void tell_rounds(struct watch *watch, struct buffer *out)
{
    struct history history;
    if (store_history(watch->request.service->store, watch->request.resource, &history,
                      &(struct error){0}))
        for (; watch->events < history.count; watch->events++) {
            const struct job_event *event = &history.events[watch->events];
            if (out && event->message && strcmp(event->type, "planned") == 0)
                tell_decision(watch, event->message, out);
        }
    history_release(&history);
}

static bool is_planning(const cJSON *resource)
{
    return json_get_number(json_get(json_get(resource, "progress"), "target"),
                           "round_eta_seconds") == 0;
}

/* A study waits for the same reason as the first of its jobs that has sweeps to do. */
static void add_reason(const struct watch *watch, const cJSON *resource, struct buffer *line)
{
    enum { CANDIDATES = 32 };
    const struct request *request = &watch->request;
    const struct page page = {KIND_JOB, json_get_string(resource, "state"),
                              .study = request->resource.id, .oldest_first = true,
                              .limit = CANDIDATES};
    int64_t ids[CANDIDATES] = {request->resource.id};
    size_t count = 1;
    struct error ignored;
    if (request->resource.kind == KIND_STUDY &&
        !store_page(request->service->store, &page, ids, &count, &ignored))
        return;
    for (size_t i = 0; i < count; i++) {
        cJSON *job = describe_resource(request->service, (struct resource){KIND_JOB, ids[i]}, false,
                                       &ignored);
        const bool has_work = json_get_number(json_get(job, "progress"), "fraction") < 1;
        if (has_work && json_get(job, "waiting"))
            buffer_printf(line, "; %s", json_get_string(job, "waiting"));
        cJSON_Delete(job);
        if (has_work)
            return;
    }
}

static void tell_progress(struct watch *watch, const cJSON *resource, bool is_urgent,
                          struct buffer *out)
{
    const bool is_paused = plain_is_in(resource, PAUSED);
    const double now = steady_seconds(), silence = now - watch->last_time,
                 tenth = floor(10 * json_get_number(json_get(resource, "progress"), "fraction"));
    is_urgent |= is_paused != watch->was_paused || silence >= LONGEST_SILENCE;
    const bool is_due =
        tenth > watch->last_tenth || silence >= (watch->last_time - watch->started) / 2;
    if (!is_urgent && (!is_due || is_planning(resource)))
        return;
    struct buffer line = {0};
    plain_progress(resource, &line);
    add_reason(watch, resource, &line);
    if (is_urgent || !watch->last_line.bytes || strcmp(line.bytes, watch->last_line.bytes) != 0) {
        tell(watch, "", line.bytes, out);
        if (is_paused && !watch->was_paused)
            advise(watch, "This goes on watching. To resume", "-X POST ", "/resume", out);
        watch->last_time = now;
        watch->last_tenth = tenth;
        watch->was_paused = is_paused;
    }
    buffer_release(&watch->last_line);
    watch->last_line = line;
}

static void tell_end(struct watch *watch, const cJSON *resource, struct buffer *out)
{
    const cJSON *progress = json_get(resource, "progress");
    const bool has_measured = json_get_number(progress, "sweeps") > 0;
    watch->stage = OVER;
    if (plain_is_in(resource, FAILED)) {
        tell(watch, "failed: ", json_get_string(resource, "error"), out);
        advise(watch, "To try again", "-X POST ", "/resume?watch", out);
        if (has_measured)
            advise(watch, "For the results so far", "", "/results?format=text", out);
        return;
    }
    start_line(watch, out);
    buffer_printf(out, "%s, after ", json_get_string(resource, "state"));
    plain_duration(json_get_number(progress, "cpu_seconds"), out);
    buffer_add(out, has_measured ? " of CPU time\n\n" : " of CPU time; nothing was measured\n");
    watch->stage = has_measured ? ANALYSING : OVER;
}

static void look(struct watch *watch, bool is_urgent, struct buffer *out)
{
    struct error error;
    cJSON *resource =
        describe_resource(watch->request.service, watch->request.resource, false, &error);
    if (!resource) {
        tell_failure(watch, &error, out);
        return;
    }
    if (json_get(json_get(resource, "progress"), "target"))
        tell_rounds(watch, out);
    const bool is_late = steady_seconds() >= watch->deadline;
    if (plain_has_ended(resource))
        tell_end(watch, resource, out);
    else
        tell_progress(watch, resource, is_urgent || is_late, out);
    if (is_late && watch->stage == WATCHING) {
        advise(watch, "The time of ?wait is up. To watch again", "", "?watch", out);
        watch->stage = OVER;
    }
    cJSON_Delete(resource);
}

static void analyse(struct watch *watch, struct buffer *out)
{
    struct error error;
    if (!footprint_reserve_analysis(&watch->request, &error)) {
        if (!request_is_over(&watch->request))
            tell(watch, "the analysis waits for memory", " that other work holds", out);
        return;
    }
    watch->printout = printout_create(watch->request.service->store, &watch->wanted, &error);
    watch->stage = PRINTING;
    if (!watch->printout) {
        reservation_release(watch->request.memory);
        tell_failure(watch, &error, out);
    }
}

static void step(struct watch *watch, struct buffer *out)
{
    const struct request *request = &watch->request;
    if (watch->stage == PRINTING) {
        watch->stage = printout_next(watch->printout, out) ? PRINTING : OVER;
        reservation_release(request->memory); /* a slow client must not hold it */
    } else if (request_is_over(request)) {
        tell(watch, "the daemon is stopping", "; saved work goes on when it starts again", out);
        advise(watch, "To watch again then", "", "?watch", out);
        watch->stage = OVER;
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
    request_suspend_timeout(&watch->request, true);
    while (out->size == 0 && watch->stage != OVER)
        step(watch, out);
    request_suspend_timeout(&watch->request, false);
    return true;
}

/* As the client named us, so that the commands in the text work for it. */
static void add_url(const struct request *request, struct buffer *url)
{
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST),
               *forwarded = request_header(request, "X-Forwarded-Proto");
    const bool is_tls =
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_PROTOCOL) ||
        (forwarded && strcmp(forwarded, "https") == 0);
    if (host) {
        buffer_add(url, is_tls ? "https://" : "http://");
        utf8_add_printable(url, host, WHOLE);
    }
    buffer_printf(url, "/v1/%s/%" PRId64, request->resource.kind == KIND_JOB ? "jobs" : "studies",
                  request->resource.id);
}

static void write_opening(struct watch *watch, const cJSON *resource, bool is_new)
{
    struct buffer *out = &watch->opening;
    plain_label(kind_names[watch->request.resource.kind], out);
    buffer_printf(out, "%" PRId64 "%s: %s\n", watch->request.resource.id,
                  is_new ? " is accepted" : "", watch->url.bytes);
    /* Results say all this themselves. */
    if (!plain_is_in(resource, DONE) || is_new) {
        plain_caption(resource, out);
        plain_warnings(resource, out);
    }
    plain_gap(out);
    if (!plain_has_ended(resource))
        advise(watch, "Ctrl-C leaves it running. To watch again", "", "?watch", out);
    if (is_new)
        return;
    tell_rounds(watch, NULL);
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
    const double now = steady_seconds();
    struct watch *watch = allocate(1, sizeof *watch);
    *watch = (struct watch){*request, wanted, .started = now, .deadline = now + seconds,
                            .last_time = now};
    watch->request.resource = wanted.resource;
    watch->request.body = NULL;
    add_url(&watch->request, &watch->url);
    write_opening(watch, resource, is_new);
    cJSON_Delete(resource);
    reply_stream(reply, TEXT_MEDIA_TYPE, (struct source){next_lines, release, watch});
    reply_header(reply, "X-Accel-Buffering", "no"); /* or nginx would hold the lines back */
    return true;
}
