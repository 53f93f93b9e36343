/* One request on its way through libmicrohttpd's callbacks: checked on its headers, read, handled
 * and answered. */
#pragma once

#include <stdatomic.h>

#include "api/deadlines.h"
#include "api/guard.h"

/* What all exchanges share. */
struct exchange_context {
    const struct service *service;
    struct guard guard;
    struct deadlines deadlines;
    atomic_int open_count;
};

/* The access handler and the completion callback; their first argument is a struct
 * exchange_context. */
enum MHD_Result exchange_step(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **state);
void exchange_end(void *context, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode code);

/* For MHD_OPTION_UNESCAPE_CALLBACK. A path or parameter that holds %00 stays escaped, and so is
 * refused, where unescaping would cut it short. */
size_t exchange_unescape(void *context, struct MHD_Connection *connection, char *text);
