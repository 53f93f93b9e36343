/* Which handler answers a request. schema/openapi/ describes the same routes. */
#pragma once

#include "api/guard.h"
#include "api/reply.h"

struct route {
    const char *method;
    const char *pattern; /* # stands for an id, and a final * for a file's name */
    handler *handle;
    enum access access;
    const char *parameters; /* that it takes, with spaces between */
    size_t max_body;
    int variant;
};

/* Sets the request's resource and variant. Without a route, `allowed` lists the methods that the
 * path does have, if any. */
const struct route *route_find(const char *method, struct request *request, struct buffer *allowed);
