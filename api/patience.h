/* Deadlines for clients that send slowly. libmicrohttpd drops only those that send nothing at all,
 * so one byte now and then would hold a connection for ever. */
#pragma once

#include <microhttpd.h>
#include <uv.h>

struct patience {
    double seconds;
    uv_mutex_t lock;
    struct watched *first;
};

void patience_init(struct patience *patience, double seconds);
void patience_destroy(struct patience *patience);

/* For MHD_OPTION_NOTIFY_CONNECTION, with a struct patience as its argument. A new connection has
 * the full time to send its headers. */
void patience_notify(void *argument, struct MHD_Connection *connection, void **context,
                     enum MHD_ConnectionNotificationCode code);

enum client_turn {
    CLIENT_SENDS_HEADERS,
    CLIENT_SENT_BYTES, /* these buy it more time */
    CLIENT_WAITS,
};
void patience_note(struct patience *patience, struct MHD_Connection *connection,
                   enum client_turn turn, size_t bytes);

/* Shuts the connections that are overdue. */
void patience_enforce(struct patience *patience);
