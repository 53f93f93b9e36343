#include "api/exchange.h"

#include <stdlib.h>
#include <string.h>

#include "api/router.h"
#include "engine/base/memory.h"

/* A client that is still sending would miss a refusal, so this much is read and dropped first. */
#define MAX_DRAINED_BYTES ((size_t)16 << 20)
#define MAX_UPLOAD_BYTES ((size_t)2 << 30)

struct exchange {
    struct request request;
    const struct route *route;
    struct reply reply; /* filled early for a refusal */
    size_t capacity;    /* of the body */
    size_t drained;
};

static void drop_body(struct front_desk *desk, struct exchange *exchange)
{
    free(exchange->request.body);
    exchange->request.body = NULL;
    atomic_fetch_sub(&desk->upload_bytes, exchange->capacity);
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

/* Fills the reply if the headers alone are reason to refuse. */
static void screen(struct front_desk *desk, struct exchange *exchange, const char *method)
{
    struct request *request = &exchange->request;
    struct buffer allowed = {0};
    struct error error;
    const struct route *route = exchange->route = route_find(method, request, &allowed);
    unsigned refusal =
        guard_check(&desk->guard, request, route ? route->access : ACCESS_PUBLIC, &error);
    if (refusal) {
        reply_problem(&exchange->reply, refusal, &error);
    } else if (!route && allowed.size > 0) {
        error_set(&error, ERROR_INVALID, NULL, "this route does not take that method; allowed: %s",
                  allowed.bytes);
        reply_problem(&exchange->reply, MHD_HTTP_METHOD_NOT_ALLOWED, &error);
        reply_header(&exchange->reply, MHD_HTTP_HEADER_ALLOW, "%s", allowed.bytes);
    } else if (!route) {
        error_set(&error, ERROR_NOT_FOUND, NULL,
                  "there is no such route or id; /v1/openapi.json lists the routes");
        reply_problem(&exchange->reply, 0, &error);
    } else if (!request_check_parameters(request, route->parameters, &error) ||
               !check_size(route, declared_size(request), &error)) {
        reply_problem(&exchange->reply, 0, &error);
    }
    buffer_release(&allowed);
}

static bool make_room(struct front_desk *desk, struct exchange *exchange, size_t size,
                      struct error *error)
{
    if (size <= exchange->capacity)
        return true;
    const size_t capacity = MIN(MAX(size, 2 * exchange->capacity), exchange->route->max_body);
    const size_t growth = capacity - exchange->capacity;
    const bool allowed = atomic_fetch_add(&desk->upload_bytes, growth) + growth <= MAX_UPLOAD_BYTES;
    exchange->capacity = capacity;
    char *body = allowed ? realloc(exchange->request.body, capacity) : NULL;
    if (!body)
        return FAIL(error, ERROR_SYSTEM, "too much is being uploaded at once; try again");
    exchange->request.body = body;
    return true;
}

static enum MHD_Result receive(struct front_desk *desk, struct exchange *exchange, const char *data,
                               size_t size)
{
    struct request *request = &exchange->request;
    struct error error;
    patience_note(&desk->patience, request->connection, CLIENT_SENT_BYTES, size);
    if (exchange->reply.response)
        return (exchange->drained += size) <= MAX_DRAINED_BYTES ? MHD_YES : MHD_NO;
    if (check_size(exchange->route, request->body_size + size, &error) &&
        make_room(desk, exchange, request->body_size + size, &error)) {
        memcpy(request->body + request->body_size, data, size);
        request->body_size += size;
    } else {
        drop_body(desk, exchange);
        reply_problem(&exchange->reply, 0, &error);
    }
    return MHD_YES;
}

static enum MHD_Result answer(struct front_desk *desk, struct exchange *exchange)
{
    struct reply *reply = &exchange->reply;
    struct error error = {0};
    patience_note(&desk->patience, exchange->request.connection, CLIENT_WAITS, 0);
    if (!reply->response && !exchange->route->handle(&exchange->request, reply, &error))
        reply_problem(reply, 0, &error);
    drop_body(desk, exchange);
    return MHD_queue_response(exchange->request.connection,
                              reply->status ? reply->status : MHD_HTTP_OK, reply->response);
}

enum MHD_Result exchange_step(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **state)
{
    (void)version;
    struct front_desk *desk = context;
    struct exchange *exchange = *state;
    if (!exchange) {
        *state = exchange = allocate(1, sizeof *exchange);
        exchange->request =
            (struct request){.connection = connection, .service = desk->service, .path = path};
        screen(desk, exchange, method);
        const bool answer_now = request_header(&exchange->request, MHD_HTTP_HEADER_EXPECT) ||
                                declared_size(&exchange->request) > MAX_DRAINED_BYTES;
        return exchange->reply.response && answer_now ? answer(desk, exchange) : MHD_YES;
    }
    if (*size == 0)
        return answer(desk, exchange);
    const size_t received = *size;
    *size = 0;
    return receive(desk, exchange, data, received);
}

void exchange_end(void *context, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode code)
{
    (void)code;
    struct front_desk *desk = context;
    struct exchange *exchange = *state;
    if (!exchange)
        return;
    patience_note(&desk->patience, connection, CLIENT_SENDS_HEADERS, 0);
    drop_body(desk, exchange);
    if (exchange->reply.response)
        MHD_destroy_response(exchange->reply.response);
    free(exchange);
    *state = NULL;
}
