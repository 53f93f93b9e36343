#include "api/handlers/commentary.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "daemon/clock.h"
#include "daemon/describe.h"
#include "daemon/store/lists.h"
#include "schema/export/plain/layout.h"
#include "schema/export/plain/queue.h"
#include "schema/json/write.h"

#define LONGEST_SILENCE 300.0

void commentary_start_line(const struct commentary *commentary, struct buffer *out)
{
    const int64_t age = llround(steady_seconds() - commentary->started);
    buffer_printf(out, "%" PRId64 ":%02d:%02d  ", age / 3600, (int)(age / 60 % 60),
                  (int)(age % 60));
}

void commentary_tell(const struct commentary *commentary, const char *lead, const char *text,
                     struct buffer *out)
{
    commentary_start_line(commentary, out);
    buffer_add(out, lead);
    utf8_add_printable(out, text, WHOLE);
    buffer_add(out, "\n");
}

void commentary_advise(const struct commentary *commentary, const char *lead, const char *options,
                       const char *tail, struct buffer *out)
{
    buffer_printf(out, "%s: curl %s'%s%s'\n", lead, options, commentary->url.bytes, tail);
}

/* A line for each of its sentences. */
static void tell_decision(const struct commentary *commentary, const char *message,
                          struct buffer *out)
{
    const size_t start = out->size;
    commentary_start_line(commentary, out);
    const int indent = (int)(out->size - start);
    for (const char *end; (end = strstr(message, ". ")); message = end + strlen(". "))
        buffer_printf(out, "%.*s.\n%*s", (int)(end - message), message, indent, "");
    buffer_printf(out, "%s\n", message);
}

void commentary_tell_rounds(struct commentary *commentary, struct buffer *out)
{
    struct history history;
    if (store_history(commentary->request->service->store, commentary->request->resource, &history,
                      &(struct error){0}))
        for (; commentary->events < history.count; commentary->events++) {
            const struct job_event *event = &history.events[commentary->events];
            if (out && event->message && strcmp(event->type, "planned") == 0)
                tell_decision(commentary, event->message, out);
        }
    history_release(&history);
}

static bool is_planning(const cJSON *resource)
{
    return json_get_number(json_get(json_get(resource, "progress"), "target"),
                           "round_eta_seconds") == 0;
}

/* A study waits for the same reason as the first of its jobs that has sweeps to do. */
static void add_reason(const struct commentary *commentary, const cJSON *resource,
                       struct buffer *line)
{
    enum { CANDIDATES = 32 };
    const struct request *request = commentary->request;
    const struct page page = {KIND_JOB, json_get_string(resource, "state"),
                              .study = request->resource.id, .oldest_first = true,
                              .limit = CANDIDATES};
    int64_t ids[CANDIDATES] = {request->resource.id};
    size_t count = 1;
    struct error ignored;
    if (!plain_is_in(resource, QUEUED) && !store_fault(request->service->store, &ignored))
        return;
    if (request->resource.kind == KIND_STUDY &&
        !store_page(request->service->store, &page, ids, &count, &ignored))
        return;
    for (size_t i = 0; i < count; i++) {
        cJSON *job = describe_resource(request->service, (struct resource){KIND_JOB, ids[i]}, false,
                                       &ignored);
        const bool has_say = request->resource.kind == KIND_JOB ||
                             json_get_number(json_get(job, "progress"), "fraction") < 1;
        if (has_say && json_get(job, "waiting"))
            buffer_printf(line, ": %s", json_get_string(job, "waiting"));
        cJSON_Delete(job);
        if (has_say)
            return;
    }
}

void commentary_tell_progress(struct commentary *commentary, cJSON *resource, bool is_urgent,
                              struct buffer *out)
{
    /* Work that takes turns, or is between two jobs, is often queued for a moment. */
    const double cpu_seconds = json_get_number(json_get(resource, "progress"), "cpu_seconds");
    if (plain_is_in(resource, QUEUED) && cpu_seconds > commentary->cpu_seconds)
        json_put_string(resource, "state", state_names[RUNNING]);
    commentary->cpu_seconds = cpu_seconds;

    const bool is_paused = plain_is_in(resource, PAUSED);
    const double now = steady_seconds(), silence = now - commentary->last_time,
                 tenth = floor(10 * json_get_number(json_get(resource, "progress"), "fraction"));
    is_urgent |= is_paused != commentary->was_paused || silence >= LONGEST_SILENCE;
    const bool is_due = tenth > commentary->last_tenth ||
                        silence >= (commentary->last_time - commentary->started) / 2;
    if (!is_urgent && (!is_due || is_planning(resource)))
        return;
    struct buffer line = {0};
    plain_progress(resource, &line);
    add_reason(commentary, resource, &line);
    if (is_urgent || !commentary->last_line.bytes ||
        strcmp(line.bytes, commentary->last_line.bytes) != 0) {
        commentary_tell(commentary, "", line.bytes, out);
        if (is_paused && !commentary->was_paused)
            commentary_advise(commentary, "This goes on watching. To resume", "-X POST ", "/resume",
                              out);
        commentary->last_time = now;
        commentary->last_tenth = tenth;
        commentary->was_paused = is_paused;
    }
    buffer_release(&commentary->last_line);
    commentary->last_line = line;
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

void commentary_start(struct commentary *commentary, const struct request *request,
                      const cJSON *resource)
{
    const double now = steady_seconds();
    *commentary = (struct commentary){
        request, .started = now, .last_time = now,
        .cpu_seconds = json_get_number(json_get(resource, "progress"), "cpu_seconds")};
    add_url(request, &commentary->url);
}

void commentary_release(struct commentary *commentary)
{
    buffer_release(&commentary->url);
    buffer_release(&commentary->last_line);
}
