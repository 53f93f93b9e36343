/* Drops the clients that keep us waiting: those that send too slowly, and those that stop reading.
 * Time that we take to answer never counts, so handlers and streams may block for as long as they
 * like.
 *
 * libmicrohttpd's own timeout must stay off. It takes the time that a callback blocks for the
 * client's silence, and with a thread for each connection, version 1.0.1 ignores the call that
 * would lift it meanwhile. One byte now and then would also satisfy it for ever. */
#pragma once

#include <microhttpd.h>
#include <uv.h>

struct deadlines {
    double seconds;
    uv_mutex_t lock;
    struct client *first;
};

void deadlines_init(struct deadlines *deadlines, double seconds);
void deadlines_destroy(struct deadlines *deadlines);

/* For MHD_OPTION_NOTIFY_CONNECTION, with a struct deadlines as its argument. A new connection has
 * the full time to send its headers. */
void deadlines_notify(void *argument, struct MHD_Connection *connection, void **context,
                      enum MHD_ConnectionNotificationCode code);

enum client_turn {
    CLIENT_STARTS,     /* on its headers or its body, with the full time for them */
    CLIENT_SENT_BYTES, /* these buy it more time */
    CLIENT_WAITS,      /* for us, and until it starts again it need only read what we send */
};

/* For the connection's own thread. */
void deadlines_note(struct deadlines *deadlines, struct MHD_Connection *connection,
                    enum client_turn turn, size_t bytes);

/* Shuts the connections that are overdue. Any thread may call it. */
void deadlines_enforce(struct deadlines *deadlines);
