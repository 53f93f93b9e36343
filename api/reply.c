#include "api/reply.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/describe.h"
#include "daemon/log.h"
#include "engine/base/memory.h"
#include "schema/export/utf8.h"
#include "schema/json/write.h"

enum { STREAM_BLOCK = 1 << 16, RETRY_SECONDS = 10 };

bool reply_response(struct reply *reply, const char *media_type, struct MHD_Response *response)
{
    assert(!reply->response);
    reply->response = must(response);
    if (media_type)
        reply_header(reply, MHD_HTTP_HEADER_CONTENT_TYPE, "%s", media_type);
    reply_header(reply, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    reply_header(reply, "X-Content-Type-Options", "nosniff");
    reply_header(reply, "Content-Security-Policy",
                 "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                 "connect-src 'self'; "
                 "base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    return true;
}

void reply_header(struct reply *reply, const char *name, const char *format, ...)
{
    char value[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    MHD_add_response_header(reply->response, name, value);
}

bool reply_bytes(struct reply *reply, const char *media_type, struct buffer *bytes)
{
    reply_response(
        reply, media_type,
        MHD_create_response_from_buffer(bytes->size, bytes->bytes, MHD_RESPMEM_MUST_FREE));
    *bytes = (struct buffer){0};
    return true;
}

bool reply_formatted(struct reply *reply, const struct format *format, cJSON *document)
{
    if (!document)
        return false;
    struct buffer text = {0};
    format->print(document, &text);
    cJSON_Delete(document);
    return reply_bytes(reply, format->media_type, &text);
}

bool reply_json(struct reply *reply, cJSON *document)
{
    return reply_formatted(
        reply, &(struct format){"json", "application/json", .print = json_print_pretty}, document);
}

bool reply_about(const struct request *request, struct reply *reply, const struct format *format,
                 cJSON *document, struct error *error)
{
    if (format->has_caption)
        document = describe_with_caption(request->service->store, request->resource, true, document,
                                         error);
    return reply_formatted(reply, format, document);
}

const struct format *reply_format(const struct request *request, const struct formats *formats,
                                  struct error *error)
{
    const bool watches = request_watches(request);
    size_t index = watches ? (size_t)(formats_text(formats) - formats->items) : 0;
    if (!request_choice(request, "format", NAMES_IN(formats->items, formats->count), &index, error))
        return NULL;
    if (!watches || &formats->items[index] == formats_text(formats))
        return &formats->items[index];
    error_set(
        error, ERROR_SYNTAX, "format",
        "cannot be %s with ?watch, which streams text; the results take ?wait=SECONDS&format=%s",
        formats->items[index].name, formats->items[index].name);
    return NULL;
}

struct stream_state {
    struct source source;
    struct buffer piece;
    size_t sent;
};

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t capacity)
{
    (void)position;
    struct stream_state *stream = context;
    if (stream->sent == stream->piece.size) {
        struct error error;
        stream->sent = stream->piece.size = 0;
        if (!stream->source.next(stream->source.context, &stream->piece, &error)) {
            log_line("a download was cut short: %s", error.message);
            return MHD_CONTENT_READER_END_WITH_ERROR;
        }
        if (stream->piece.size == 0)
            return MHD_CONTENT_READER_END_OF_STREAM;
    }
    const size_t size = MIN(capacity, stream->piece.size - stream->sent);
    memcpy(out, stream->piece.bytes + stream->sent, size);
    stream->sent += size;
    return (ssize_t)size;
}

static void release_stream(void *context)
{
    struct stream_state *stream = context;
    stream->source.release(stream->source.context);
    buffer_release(&stream->piece);
    free(stream);
}

bool reply_stream(struct reply *reply, const char *media_type, struct source source)
{
    struct stream_state *stream = allocate(1, sizeof *stream);
    stream->source = source;
    reply->is_streamed = true;
    return reply_response(reply, media_type,
                          MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK,
                                                            read_stream, stream, release_stream));
}

static void fill_problem_document(struct reply *reply, const struct error *error)
{
    cJSON *problem = json_object();
    json_put_string(problem, "type", "about:blank");
    json_put_string(problem, "title", MHD_get_reason_phrase_for(reply->status));
    json_put_count(problem, "status", reply->status);
    json_put_string(problem, "detail", error->message);
    if (error->field[0])
        json_put_string(problem, "field", error->field);
    reply_formatted(
        reply, &(struct format){"problem", "application/problem+json", .print = json_print_pretty},
        problem);
}

static void fill_problem_line(struct reply *reply, const struct error *error)
{
    struct buffer line = {0};
    buffer_printf(&line, "error %u: ", reply->status);
    utf8_add_printable(&line, error->message, SIZE_MAX);
    buffer_add(&line, "\n");
    reply_bytes(reply, TEXT_MEDIA_TYPE, &line);
}

void reply_problem(const struct request *request, struct reply *reply, unsigned status,
                   const struct error *error)
{
    static const unsigned statuses[] = {
        [ERROR_NONE] = 500,      [ERROR_SYNTAX] = 400,    [ERROR_INVALID] = 422,
        [ERROR_TOO_LARGE] = 413, [ERROR_NOT_FOUND] = 404, [ERROR_CONFLICT] = 409,
        [ERROR_DAMAGED] = 500,   [ERROR_STORAGE] = 507,   [ERROR_SYSTEM] = 503,
    };
    reply->status = status ? status : statuses[error->kind];
    (request_wants_text(request) ? fill_problem_line : fill_problem_document)(reply, error);
    if (reply->status == MHD_HTTP_UNAUTHORIZED)
        reply_header(reply, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer");
    if (reply->status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_header(reply, MHD_HTTP_HEADER_RETRY_AFTER, "%d", RETRY_SECONDS);
}
