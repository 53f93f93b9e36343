#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/footprint.h"
#include "api/handlers/handlers.h"
#include "daemon/control.h"
#include "daemon/describe.h"
#include "daemon/store/lists.h"
#include "engine/analysis/statistics/series/tau_int.h"
#include "engine/base/memory.h"
#include "schema/json/parse.h"
#include "schema/json/write.h"

enum { DEFAULT_PAGE = 100, MAX_PAGE = 1000, MAX_KEY_LENGTH = 255 };

/* Checks the parameters of reply_resource, before anything is changed. NULL if one is wrong. */
static const struct format *requested_format(const struct request *request, struct error *error)
{
    if (request->max_body > 0 && request_parameter(request, "wait") && !request_watches(request)) {
        error_set(error, ERROR_SYNTAX, "wait",
                  "only limits a ?watch here; else send it with a GET");
        return NULL;
    }
    return requested_wait(request, &(double){0}, error)
               ? reply_format(request, &resource_formats, error)
               : NULL;
}

static bool reply_resource(const struct request *request, struct resource resource,
                           const struct format *format, struct reply *reply, struct error *error)
{
    const struct service *service = request->service;
    if (request_watches(request)) {
        const struct results_request results = {
            resource,
            formats_text(resource.kind == KIND_JOB ? &job_results_formats : &study_results_formats),
            DEFAULT_WINDOW_FACTOR, NAN, SIZE_MAX};
        return reply_watch(request, results, request->resource.id == 0, reply, error);
    }
    cJSON *json = describe_resource(service, resource, true, error);
    if (format->has_caption)
        json = describe_with_caption(service->store, resource, true, json, error);
    if (format->has_caption && resource.kind == KIND_STUDY)
        json = describe_with_jobs(service, resource.id, json, error);
    return reply_formatted(reply, format, json);
}

static cJSON *parse_body(const struct request *request, struct error *error)
{
    cJSON *json = json_parse(request->body, request->body_size, error);
    if (!json)
        json_advise_curl(request->body, request->body_size, error);
    return json;
}

static bool handle_submit(const struct request *request, struct reply *reply, struct error *error)
{
    const char *key = request_header(request, "Idempotency-Key");
    if (key && (!*key || strlen(key) > MAX_KEY_LENGTH))
        return FAIL_FIELD(error, "Idempotency-Key", "must have 1 to %d characters", MAX_KEY_LENGTH);
    struct resource resource = request->resource;
    const struct format *format = requested_format(request, error);
    cJSON *json = format ? parse_body(request, error) : NULL;
    bool ok = json && footprint_reserve_submission(request, json, error) &&
              control_submit(request->service, json, key, &resource, error);
    cJSON_Delete(json);
    if (!ok || !reply_resource(request, resource, format, reply, error))
        return false;
    reply->status = MHD_HTTP_CREATED;
    reply_header(reply, MHD_HTTP_HEADER_LOCATION, "%s/%" PRId64, request->path, resource.id);
    return true;
}

static bool read_study_filter(const struct request *request, int64_t *study, struct error *error)
{
    const char *word = request_parameter(request, "study");
    if (word && strcmp(word, "none") == 0) {
        *study = NO_STUDY;
        return true;
    }
    if (request_integer(request, "study", 1, JSON_MAX_INTEGER, study, error))
        return true;
    error_set(error, ERROR_SYNTAX, "study",
              "must be a study's id, or none for the jobs outside any study");
    return false;
}

static bool read_page(const struct request *request, struct page *page, struct error *error)
{
    static const char *const orders[] = {"newest", "oldest"};
    size_t state = STATE_COUNT, order = 0;
    int64_t limit = DEFAULT_PAGE;
    *page =
        (struct page){.kind = request->resource.kind, .name = request_parameter(request, "name")};
    bool ok = request_choice(request, "state", NAMES(state_names, STATE_COUNT), &state, error) &&
              request_choice(request, "order", NAMES(orders, LENGTH(orders)), &order, error) &&
              request_integer(request, "limit", 1, MAX_PAGE, &limit, error) &&
              request_integer(request, "after", 1, JSON_MAX_INTEGER, &page->after, error) &&
              read_study_filter(request, &page->study, error);
    page->state = ok && state < STATE_COUNT ? state_names[state] : NULL;
    page->oldest_first = order == 1;
    page->limit = (size_t)limit;
    return ok;
}

static void add_url_encoded(struct buffer *url, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        buffer_printf(url, isalnum(*at) || strchr("-._~", *at) ? "%c" : "%%%02X", *at);
}

static void put_next(cJSON *json, const char *path, const struct page *page, int64_t last)
{
    struct buffer url = {0};
    buffer_printf(&url, "%s?limit=%zu&after=%" PRId64, path, page->limit, last);
    if (page->state)
        buffer_printf(&url, "&state=%s", page->state);
    if (page->study == NO_STUDY)
        buffer_add(&url, "&study=none");
    else if (page->study)
        buffer_printf(&url, "&study=%" PRId64, page->study);
    if (page->name) {
        buffer_add(&url, "&name=");
        add_url_encoded(&url, page->name);
    }
    buffer_add(&url, page->oldest_first ? "&order=oldest" : "");
    json_put_string(json, "next", url.bytes);
    buffer_release(&url);
}

static bool handle_list(const struct request *request, struct reply *reply, struct error *error)
{
    struct page page;
    const struct format *format = reply_format(request, &list_formats, error);
    if (!format || !read_page(request, &page, error))
        return false;
    struct page one_more = page;
    one_more.limit++;
    int64_t ids[MAX_PAGE + 1];
    size_t count;
    if (!store_page(request->service->store, &one_more, ids, &count, error))
        return false;

    cJSON *json = json_object(), *items = json_put_array(json, "items");
    struct forecast forecast = {.service = request->service};
    bool ok = true;
    for (size_t i = 0; ok && i < MIN(count, page.limit); i++) {
        const struct resource resource = {page.kind, ids[i]};
        cJSON *item = describe_item(&forecast, resource, error);
        if (format->has_caption)
            item = describe_with_caption(request->service->store, resource, false, item, error);
        ok = item || error->kind == ERROR_NOT_FOUND;
        /* It may have moved on since the page was read. */
        if (item && (!page.state || strcmp(json_get_string(item, "state"), page.state) == 0))
            json_put(items, NULL, item);
        else
            cJSON_Delete(item);
    }
    forecast_release(&forecast);
    json_put_copy(json, "next", NULL);
    if (count > page.limit)
        put_next(json, request->path, &page, ids[page.limit - 1]);
    if (format->has_caption)
        json_put_string(json, "kind", strrchr(request->path, '/') + 1);
    if (!ok)
        cJSON_Delete(json);
    return ok && reply_formatted(reply, format, json);
}

static bool handle_read(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = requested_format(request, error);
    return format && (request_watches(request) || wait_for_end(request, error)) &&
           reply_resource(request, request->resource, format, reply, error);
}

static bool handle_change(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = requested_format(request, error);
    cJSON *json = format ? parse_body(request, error) : NULL;
    bool ok = json && footprint_reserve_change(request, error) &&
              control_change(request->service, request->resource, json, error);
    cJSON_Delete(json);
    return ok && reply_resource(request, request->resource, format, reply, error);
}

static bool handle_action(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = requested_format(request, error);
    if (!format ||
        !control_act(request->service, request->resource, (enum action)request->variant, error))
        return false;
    footprint_count_description(request);
    return reply_resource(request, request->resource, format, reply, error);
}

static bool handle_delete(const struct request *request, struct reply *reply, struct error *error)
{
    reply->status = MHD_HTTP_NO_CONTENT;
    return requested_format(request, error) &&
           control_delete(request->service, request->resource, error) &&
           reply_bytes(reply, NULL, &(struct buffer){0});
}

static bool handle_history(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(request, &history_formats, error);
    return format &&
           reply_about(request, reply, format,
                       describe_history(request->service, request->resource, error), error);
}

/* An action takes no body, but some clients always send one. */
enum { IGNORED_BYTES = 1024 };

#define WATCHED "format watch wait"

const struct route resource_routes[] = {
    {"POST", "/v1/jobs", handle_submit, ACCESS_WRITE, WATCHED, JSON_MAX_BYTES, 0},
    {"GET", "/v1/jobs", handle_list, ACCESS_READ, "format state name order limit after study", 0,
     0},
    {"GET", "/v1/jobs/#", handle_read, ACCESS_READ, WATCHED, 0, 0},
    {"PATCH", "/v1/jobs/#", handle_change, ACCESS_WRITE, WATCHED, MAX_TABLE_BYTES, 0},
    {"DELETE", "/v1/jobs/#", handle_delete, ACCESS_WRITE, "format", IGNORED_BYTES, 0},
    {"POST", "/v1/jobs/#/pause", handle_action, ACCESS_WRITE, "format", IGNORED_BYTES,
     ACTION_PAUSE},
    {"POST", "/v1/jobs/#/resume", handle_action, ACCESS_WRITE, WATCHED, IGNORED_BYTES,
     ACTION_RESUME},
    {"POST", "/v1/jobs/#/cancel", handle_action, ACCESS_WRITE, "format", IGNORED_BYTES,
     ACTION_CANCEL},
    {"GET", "/v1/jobs/#/events", handle_history, ACCESS_READ, "format", 0, 0},
    {"POST", "/v1/studies", handle_submit, ACCESS_WRITE, WATCHED, JSON_MAX_BYTES, 0},
    {"GET", "/v1/studies", handle_list, ACCESS_READ, "format state name order limit after", 0, 0},
    {"GET", "/v1/studies/#", handle_read, ACCESS_READ, WATCHED, 0, 0},
    {"PATCH", "/v1/studies/#", handle_change, ACCESS_WRITE, WATCHED, MAX_TABLE_BYTES, 0},
    {"DELETE", "/v1/studies/#", handle_delete, ACCESS_WRITE, "format", IGNORED_BYTES, 0},
    {"POST", "/v1/studies/#/pause", handle_action, ACCESS_WRITE, "format", IGNORED_BYTES,
     ACTION_PAUSE},
    {"POST", "/v1/studies/#/resume", handle_action, ACCESS_WRITE, WATCHED, IGNORED_BYTES,
     ACTION_RESUME},
    {"POST", "/v1/studies/#/cancel", handle_action, ACCESS_WRITE, "format", IGNORED_BYTES,
     ACTION_CANCEL},
    {"GET", "/v1/studies/#/events", handle_history, ACCESS_READ, "format", 0, 0},
    {0},
};
