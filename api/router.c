#include "api/router.h"

#include <stdlib.h>
#include <string.h>

#include "api/handlers/handlers.h"
#include "engine/base/memory.h"

static const struct route *const tables[] = {
    resource_routes, result_routes, series_routes, user_data_routes,     collapse_routes,
    event_routes,    system_routes, file_routes,   configuration_routes,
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
    for (size_t table = 0; table < LENGTH(tables); table++) {
        for (const struct route *route = tables[table]; route->method; route++) {
            if (!matches(route->pattern, request->path, &request->resource.id))
                continue;
            if (strcmp(route->method, method) == 0) {
                request->resource.kind = strstr(route->pattern, "/studies") ? KIND_STUDY : KIND_JOB;
                request->variant = route->variant;
                return route;
            }
            buffer_printf(allowed, "%s%s", allowed->size ? ", " : "", route->method);
        }
    }
    return NULL;
}
