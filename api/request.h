/* A request, as a handler sees it. Errors about parameters name them. */
#pragma once

#include <microhttpd.h>

#include "daemon/service.h"
#include "schema/resource.h"

struct request {
    struct MHD_Connection *connection;
    const struct service *service;
    const char *path;
    struct resource resource; /* the id is 0 if the path has none */
    int variant;              /* the route's */
    char *body;               /* NULL if it is empty */
    size_t body_size;
    size_t max_body;            /* the route's */
    struct reservation *memory; /* see footprint.h */
    double timeout_seconds;     /* the server's, for a silent client */
};

/* These return NULL for one that is absent. The text lasts as long as the request. */
const char *request_header(const struct request *request, const char *name);
const char *request_parameter(const struct request *request, const char *name);

/* These leave *out as it is if the parameter is absent. */
bool request_number(const struct request *request, const char *name, double least, double most,
                    double *out, struct error *error);
bool request_integer(const struct request *request, const char *name, int64_t least, int64_t most,
                     int64_t *out, struct error *error);
bool request_choice(const struct request *request, const char *name, struct names choices,
                    size_t *out, struct error *error);

/* Fails on a parameter that is repeated, or is not in a list such as "format window". */
bool request_check_parameters(const struct request *request, const char *allowed,
                              struct error *error);

/* The factor of ?window=, or the default. */
bool request_window(const struct request *request, double *out, struct error *error);

/* Whether it has ?watch, which needs no value. */
bool request_watches(const struct request *request);

/* Whether its reply is text, and so are its errors. */
bool request_wants_text(const struct request *request);

/* Whether there is no point in waiting on: the client has gone, or the daemon is going. */
bool request_is_over(const struct request *request);

/* Returns once `is_ready` holds, the time is up, or the request is over. It asks at once, and again
 * whenever a job changes. */
void request_wait(const struct request *request, double seconds, bool (*is_ready)(void *context),
                  void *context);
