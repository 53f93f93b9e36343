#include "api/exchange.h"

#include <stdlib.h>
#include <string.h>

#include "api/departure.h"
#include "api/footprint.h"
#include "api/router.h"
#include "daemon/clock.h"
#include "daemon/errand.h"
#include "daemon/log.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"

/* A client that is still sending would miss a refusal, so this much is read and dropped first. One
 * that is refused only for lack of memory may send as much as its route takes. */
#define MAX_DRAINED_BYTES ((size_t)16 << 20)

/* Work that is over sooner is not worth asking whether its client is still there. */
#define UNASKED_SECONDS 0.02

struct exchange {
    struct request request;
    const struct route *route;
    struct reply reply; /* filled early for a refusal */
    size_t capacity;    /* of the body */
    size_t drained, max_drained;
    struct reservation memory;
    double handled_since; /* on the steady clock */
};

static void drop_body(struct exchange *exchange)
{
    free(exchange->request.body);
    exchange->request.body = NULL;
    exchange->request.body_size = exchange->capacity = 0;
}

static bool check_size(const struct route *route, size_t size, struct error *error)
{
    return size <= route->max_body ||
           FAIL(error, ERROR_TOO_LARGE, "the body is larger than this route's limit of %zu bytes",
                route->max_body);
}

static size_t declared_size(const struct request *request)
{
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length ? strtoull(length, NULL, 10) : 0;
}

/* Reserves for a body of this size. The client then has its full time again: neither our wait nor
 * its own idle time before the request counts against the body. */
static bool reserve_upload(struct exchange_context *shared, const struct request *request,
                           size_t size, struct error *error)
{
    deadlines_note(&shared->deadlines, request->connection, CLIENT_WAITS, 0);
    const bool ok = footprint_reserve_upload(request, size, error);
    deadlines_note(&shared->deadlines, request->connection, CLIENT_STARTS, 0);
    return ok;
}

/* Fills the reply if the headers alone are reason to refuse. */
static void screen(struct exchange_context *shared, struct exchange *exchange, const char *method)
{
    struct request *request = &exchange->request;
    struct buffer allowed = {0};
    struct error error;
    const struct route *route = exchange->route = route_find(method, request, &allowed);
    request->max_body = route ? route->max_body : 0;
    unsigned refusal =
        guard_check(&shared->guard, request, route ? route->access : ACCESS_PUBLIC, &error);
    if (refusal) {
        reply_problem(request, &exchange->reply, refusal, &error);
    } else if (!route && allowed.size > 0) {
        error_set(&error, ERROR_INVALID, NULL, "this route does not take that method; allowed: %s",
                  allowed.bytes);
        reply_problem(request, &exchange->reply, MHD_HTTP_METHOD_NOT_ALLOWED, &error);
        reply_header(&exchange->reply, MHD_HTTP_HEADER_ALLOW, "%s", allowed.bytes);
    } else if (!route) {
        error_set(&error, ERROR_NOT_FOUND, NULL,
                  "there is no such route or id; /v1/openapi.json lists the routes");
        reply_problem(request, &exchange->reply, 0, &error);
    } else if (!request_check_parameters(request, route->parameters, &error) ||
               !check_size(route, declared_size(request), &error)) {
        reply_problem(request, &exchange->reply, 0, &error);
    } else {
        exchange->max_drained = MAX(MAX_DRAINED_BYTES, route->max_body);
        if (!reserve_upload(shared, request, declared_size(request), &error))
            reply_problem(request, &exchange->reply, 0, &error);
    }
    buffer_release(&allowed);
}

static bool make_room(struct exchange_context *shared, struct exchange *exchange, size_t size,
                      struct error *error)
{
    if (size <= exchange->capacity)
        return true;
    struct request *request = &exchange->request;
    const size_t declared = declared_size(request);
    const size_t capacity =
        declared >= size ? declared
                         : MAX(size, MIN(2 * exchange->capacity, footprint_max_body(request)));
    /* A body in chunks declares no size, so its reservation grows with it. */
    if (declared < size && !reserve_upload(shared, request, capacity, error))
        return false;
    char *body = realloc(request->body, capacity);
    if (!body)
        return FAIL(error, ERROR_SYSTEM, "there is no memory for the body; try again");
    exchange->capacity = capacity;
    request->body = body;
    return true;
}

static enum MHD_Result receive(struct exchange_context *shared, struct exchange *exchange,
                               const char *data, size_t size)
{
    struct request *request = &exchange->request;
    struct error error;
    deadlines_note(&shared->deadlines, request->connection, CLIENT_SENT_BYTES, size);
    if (exchange->reply.response)
        return (exchange->drained += size) <= exchange->max_drained ? MHD_YES : MHD_NO;
    if (check_size(exchange->route, request->body_size + size, &error) &&
        footprint_check_upload(request, &error) &&
        make_room(shared, exchange, request->body_size + size, &error)) {
        memcpy(request->body + request->body_size, data, size);
        request->body_size += size;
    } else {
        drop_body(exchange);
        reservation_release(&exchange->memory);
        reply_problem(request, &exchange->reply, 0, &error);
    }
    return MHD_YES;
}

static bool is_unwanted(void *context)
{
    const struct exchange *exchange = context;
    return steady_seconds() > exchange->handled_since + UNASKED_SECONDS &&
           departure_is_certain(&exchange->request);
}

/* A request that waits for its job reserves after that, since the job may need the memory. A watch
 * opens with the job's description. */
static bool reserve_for_handler(const struct request *request, struct error *error)
{
    if (request->max_body == 0 && request_watches(request))
        return footprint_reserve_description(request, error);
    return (!request->body && request_parameter(request, "wait")) ||
           footprint_reserve(request, error);
}

static bool run_handler(struct exchange *exchange, struct error *error)
{
    const struct request *request = &exchange->request;
    if (!footprint_is_analysis(request))
        return exchange->route->handle(request, &exchange->reply, error);
    struct errand errand;
    const bool ok =
        errand_begin_analysis(&errand, request->service->store, request->resource, error) &&
        exchange->route->handle(request, &exchange->reply, error);
    errand_end(&errand);
    return ok;
}

/* Fills the reply, and leaves reserved what that holds while it is sent. */
static void handle(struct exchange *exchange)
{
    const struct request *request = &exchange->request;
    struct reply *reply = &exchange->reply;
    struct error error = {0};
    exchange->handled_since = steady_seconds();
    abandon_when(is_unwanted, exchange);
    bool ok = reserve_for_handler(request, &error) && run_handler(exchange, &error);
    if (abandon_has_begun()) {
        log_line("gave up the analysis for %s, since nobody waits for it", request->path);
        if (ok)
            MHD_destroy_response(reply->response);
        *reply = (struct reply){0};
        ok = abandon_check(&error);
    }
    if (!ok)
        reply_problem(request, reply, 0, &error);
    /* A watch reserves and analyses later on. Any other stream ends when it cannot be sent. */
    if (!ok || request_watches(request)) {
        reservation_release(&exchange->memory);
    } else {
        abandon_when(NULL, NULL);
        footprint_lend(request);
    }
}

static enum MHD_Result answer(struct exchange_context *shared, struct exchange *exchange,
                              const char *method)
{
    struct reply *reply = &exchange->reply;
    deadlines_note(&shared->deadlines, exchange->request.connection, CLIENT_WAITS, 0);
    if (!reply->response)
        handle(exchange);
    drop_body(exchange);
    /* libmicrohttpd 0.9.75 ends even a HEAD's chunked reply with a last chunk, which the client
     * would take for the start of the next. Without chunks, it closes the connection after the
     * headers. */
    if (reply->is_streamed && strcmp(method, MHD_HTTP_METHOD_HEAD) == 0)
        MHD_set_response_options(reply->response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    return MHD_queue_response(exchange->request.connection,
                              reply->status ? reply->status : MHD_HTTP_OK, reply->response);
}

enum MHD_Result exchange_step(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **state)
{
    (void)version;
    struct exchange_context *shared = context;
    struct exchange *exchange = *state;
    if (!exchange) {
        *state = exchange = allocate(1, sizeof *exchange);
        shared->open_count++;
        exchange->request = (struct request){.connection = connection,
                                             .service = shared->service,
                                             .path = path,
                                             .memory = &exchange->memory,
                                             .timeout_seconds = shared->deadlines.seconds};
        exchange->memory.budget = shared->service->budget;
        exchange->max_drained = MAX_DRAINED_BYTES;
        screen(shared, exchange, method);
        const bool answer_now = request_header(&exchange->request, MHD_HTTP_HEADER_EXPECT) ||
                                declared_size(&exchange->request) > exchange->max_drained;
        return exchange->reply.response && answer_now ? answer(shared, exchange, method) : MHD_YES;
    }
    if (*size == 0)
        return answer(shared, exchange, method);
    const size_t received = *size;
    *size = 0;
    return receive(shared, exchange, data, received);
}

void exchange_end(void *context, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode code)
{
    (void)code;
    struct exchange_context *shared = context;
    struct exchange *exchange = *state;
    if (!exchange)
        return;
    deadlines_note(&shared->deadlines, connection, CLIENT_STARTS, 0);
    drop_body(exchange);
    if (exchange->reply.response)
        MHD_destroy_response(exchange->reply.response);
    reservation_release(&exchange->memory);
    abandon_when(NULL, NULL);
    free(exchange);
    *state = NULL;
    shared->open_count--;
}

size_t exchange_unescape(void *context, struct MHD_Connection *connection, char *text)
{
    (void)context, (void)connection;
    return strstr(text, "%00") ? strlen(text) : MHD_http_unescape(text);
}
