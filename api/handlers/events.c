/* Server-sent events. A stream holds only the last revision that it sent, and reads what has
 * changed since from the store, so a slow client costs no memory and misses no job's latest state.
 */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "api/handlers/handlers.h"
#include "daemon/clock.h"
#include "daemon/describe.h"
#include "daemon/store/lists.h"
#include "engine/base/memory.h"
#include "schema/json/write.h"

enum { BATCH = 200, RETRY_MILLISECONDS = 1000, GATHERING_NANOSECONDS = 250000000 };
#define STATUS_SECONDS 2.0

struct event_stream {
    struct request request;
    int64_t revision;
    double status_due;
    bool is_behind;
};

/* A NULL document, of something that has been deleted meanwhile, sends nothing. */
static void add_event(struct buffer *out, const char *name, cJSON *document)
{
    if (!document)
        return;
    buffer_printf(out, "event: %s\ndata: ", name);
    json_print(document, out);
    buffer_add(out, "\n\n");
    cJSON_Delete(document);
}

static cJSON *deletion_json(const struct feed_entry *entry)
{
    cJSON *json = json_object();
    json_put_string(json, "kind", kind_names[entry->job ? KIND_JOB : KIND_STUDY]);
    json_put_number(json, "id", (double)(entry->job ? entry->job : entry->study));
    return json;
}

static bool study_comes_again(const struct feed_entry *entry, const struct feed_entry *end)
{
    for (const struct feed_entry *later = entry + 1; later < end; later++)
        if (later->study == entry->study)
            return true;
    return false;
}

static bool add_changes(struct event_stream *stream, struct buffer *out, struct error *error)
{
    struct feed_entry entries[BATCH];
    size_t count;
    if (!store_feed(stream->request.service->store, stream->revision, entries, BATCH, &count,
                    error))
        return false;
    stream->is_behind = count == BATCH;
    struct forecast forecast = {.service = stream->request.service};
    for (const struct feed_entry *entry = entries; entry < entries + count; entry++) {
        buffer_printf(out, "id: %" PRId64 "\n", stream->revision = entry->revision);
        if (entry->deleted)
            add_event(out, "deleted", deletion_json(entry));
        else
            add_event(out, "job",
                      describe_item(&forecast, (struct resource){KIND_JOB, entry->job}, error));
        if (entry->study && !study_comes_again(entry, entries + count))
            add_event(out, "study",
                      describe_item(&forecast, (struct resource){KIND_STUDY, entry->study}, error));
    }
    forecast_release(&forecast);
    return true;
}

/* The next piece of a stream, in the making. */
struct piece {
    struct event_stream *stream;
    struct buffer *out;
    struct error *error;
    bool ok;
};

static bool fill_piece(void *context)
{
    struct piece *piece = context;
    struct event_stream *stream = piece->stream;
    if (steady_seconds() >= stream->status_due) {
        add_event(piece->out, "status", describe_service(stream->request.service, piece->error));
        stream->status_due = steady_seconds() + STATUS_SECONDS;
    }
    piece->ok = add_changes(stream, piece->out, piece->error);
    return !piece->ok || piece->out->size > 0;
}

static bool next_events(void *context, struct buffer *out, struct error *error)
{
    struct event_stream *stream = context;
    if (stream->status_due == 0)
        buffer_printf(out, "retry: %d\nid: %" PRId64 "\n", RETRY_MILLISECONDS, stream->revision);
    else if (!stream->is_behind) /* lets changes gather, since a study's event lists all its jobs */
        nanosleep(&(struct timespec){.tv_nsec = GATHERING_NANOSECONDS}, NULL);
    struct piece piece = {stream, out, error, true};
    request_wait(&stream->request, INFINITY, fill_piece, &piece);
    return piece.ok;
}

static bool handle_events(const struct request *request, struct reply *reply, struct error *error)
{
    (void)error;
    const char *last = request_header(request, "Last-Event-ID");
    const int64_t now = store_revision(request->service->store),
                  asked = last ? strtoll(last, NULL, 10) : now;
    struct event_stream *stream = allocate(1, sizeof *stream);
    *stream = (struct event_stream){*request, .revision = MIN(asked, now)};
    reply_stream(reply, "text/event-stream", (struct source){next_events, free, stream});
    reply_header(reply, "X-Accel-Buffering", "no"); /* or nginx would hold events back */
    return true;
}

const struct route event_routes[] = {
    {"GET", "/v1/events", handle_events, ACCESS_READ, "", 0, 0},
    {0},
};
