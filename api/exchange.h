/* One request on its way through libmicrohttpd's callbacks: checked on its headers, read, handled
 * and answered. */
#pragma once

#include <stdatomic.h>

#include "api/guard.h"
#include "api/patience.h"

/* What all exchanges share. */
struct front_desk {
    const struct service *service;
    struct guard guard;
    struct patience patience;
    atomic_size_t upload_bytes; /* held by all requests together */
};

/* The access handler and the completion callback; their first argument is the front desk. */
enum MHD_Result exchange_step(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **state);
void exchange_end(void *context, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode code);
