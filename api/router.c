#include "api/router.h"

#include <stdlib.h>
#include <string.h>

#include "api/handlers/handlers.h"
#include "daemon/store/lifecycle.h"
#include "engine/base/memory.h"
#include "schema/json/parse.h"

#define FIT_PARAMETERS "format ansatz k m delta limit"
#define MAX_TABLE_BYTES (4 << 20)
#define MAX_SERIES_BYTES (512 << 20)

/* An action takes no body, but some clients always send one. */
#define MAX_IGNORED_BYTES 1024

#define RESOURCE_ROUTES(base, filters)                                                               \
    {"POST", base, handle_submit, ACCESS_WRITE, "", JSON_MAX_BYTES, 0},                              \
        {"GET", base, handle_list, ACCESS_READ, "state order limit after" filters, 0, 0},            \
        {"GET", base "/#", handle_read, ACCESS_READ, "wait", 0, 0},                                  \
        {"PATCH", base "/#", handle_change, ACCESS_WRITE, "", MAX_TABLE_BYTES, 0},                   \
        {"DELETE", base "/#", handle_delete, ACCESS_WRITE, "", MAX_IGNORED_BYTES, 0},                \
        {"POST", base "/#/pause", handle_action, ACCESS_WRITE, "", MAX_IGNORED_BYTES, ACTION_PAUSE}, \
        {"POST", base "/#/resume",  handle_action, ACCESS_WRITE,                                     \
         "",     MAX_IGNORED_BYTES, ACTION_RESUME},                                                  \
        {"POST", base "/#/cancel",  handle_action, ACCESS_WRITE,                                     \
         "",     MAX_IGNORED_BYTES, ACTION_CANCEL},                                                  \
    {                                                                                                \
        "GET", base "/#/results", handle_results, ACCESS_READ, "format window wait", 0, 0            \
    }

static const struct route routes[] = {
    RESOURCE_ROUTES("/v1/jobs", " study"),
    {"GET", "/v1/jobs/#/autocorrelation", handle_autocorrelation, ACCESS_READ,
     "observable format window", 0, 0},
    {"GET", "/v1/jobs/#/series", handle_series, ACCESS_READ, "format stride limit", 0, 0},
    {"GET", "/v1/jobs/#/spins", handle_spins, ACCESS_READ, "replica width", 0, 0},
    {"GET", "/v1/jobs/#/events", handle_history, ACCESS_READ, "", 0, 0},
    RESOURCE_ROUTES("/v1/studies", ""),
    {"GET", "/v1/studies/#/fits", handle_study_fits, ACCESS_READ,
     FIT_PARAMETERS " observable model window", 0, 0},
    {"POST", "/v1/fits", handle_fits, ACCESS_READ, FIT_PARAMETERS " decimal", MAX_TABLE_BYTES, 0},
    {"POST", "/v1/analyses", handle_analyses, ACCESS_READ, "format window decimal",
     MAX_SERIES_BYTES, 0},
    {"GET", "/v1/status", handle_status, ACCESS_READ, "", 0, 0},
    {"GET", "/v1/events", handle_events, ACCESS_READ, "", 0, 0},
    {"GET", "/v1/backup", handle_backup, ACCESS_READ, "", 0, 0},
    {"GET", "/metrics", handle_metrics, ACCESS_READ, "", 0, 0},
    {"GET", "/v1/openapi.json", handle_openapi, ACCESS_PUBLIC, "", 0, 0},
    {"GET", "/healthz", handle_health, ACCESS_PUBLIC, "", 0, 0},
    {"GET", "/", handle_web, ACCESS_PUBLIC, "", 0, 0},
    {"GET", "/web/*", handle_web, ACCESS_PUBLIC, "", 0, 0},
};

static bool matches(const char *pattern, const char *path, int64_t *id)
{
    enum { MAX_DIGITS = 18 };
    for (*id = 0; *pattern && *pattern != '*'; pattern++) {
        size_t length = *pattern == '#' ? strspn(path, "0123456789") : *pattern == *path;
        if (length == 0 || length > MAX_DIGITS)
            return false;
        *id = *pattern == '#' ? strtoll(path, NULL, 10) : *id;
        path += length;
    }
    return *pattern == '*' || !*path;
}

const struct route *route_find(const char *method, struct request *request, struct buffer *allowed)
{
    method = strcmp(method, "HEAD") == 0 ? "GET" : method;
    for (const struct route *route = routes; route < routes + LENGTH(routes); route++) {
        if (!matches(route->pattern, request->path, &request->resource.id))
            continue;
        if (strcmp(route->method, method) == 0) {
            request->resource.kind = strstr(route->pattern, "/studies") ? KIND_STUDY : KIND_JOB;
            request->variant = route->variant;
            return route;
        }
        buffer_printf(allowed, "%s%s", allowed->size ? ", " : "", route->method);
    }
    return NULL;
}
