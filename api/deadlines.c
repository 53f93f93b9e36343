#include "api/deadlines.h"

#include <math.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "engine/base/memory.h"

#define SLOWEST_BYTES_PER_SECOND 4096.0

struct client {
    struct client *next;
    int socket;
    double deadline; /* for what it has to send; infinite while it waits for us */
};

void deadlines_init(struct deadlines *deadlines, double seconds)
{
    *deadlines = (struct deadlines){.seconds = seconds};
    if (uv_mutex_init(&deadlines->lock) != 0)
        abort();
}

void deadlines_destroy(struct deadlines *deadlines)
{
    uv_mutex_destroy(&deadlines->lock);
}

void deadlines_notify(void *argument, struct MHD_Connection *connection, void **context,
                      enum MHD_ConnectionNotificationCode code)
{
    struct deadlines *deadlines = argument;
    uv_mutex_lock(&deadlines->lock);
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        struct client *client = allocate(1, sizeof *client);
        *client = (struct client){
            deadlines->first,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
            steady_seconds() + deadlines->seconds};
        *context = deadlines->first = client;
    } else {
        struct client **link = &deadlines->first, *client = *context;
        while (*link != client)
            link = &(*link)->next;
        *link = client->next;
        free(client);
    }
    uv_mutex_unlock(&deadlines->lock);
}

void deadlines_note(struct deadlines *deadlines, struct MHD_Connection *connection,
                    enum client_turn turn, size_t bytes)
{
    uv_mutex_lock(&deadlines->lock);
    struct client *client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    const double latest = steady_seconds() + deadlines->seconds;
    if (turn == CLIENT_SENT_BYTES)
        client->deadline =
            fmin(client->deadline + (double)bytes / SLOWEST_BYTES_PER_SECOND, latest);
    else
        client->deadline = turn == CLIENT_WAITS ? INFINITY : latest;
    uv_mutex_unlock(&deadlines->lock);
}

/* For how many seconds the client has taken nothing from a full socket. Only the kernel can tell:
 * megabytes may have to drain before we can write again, which takes a slow reader minutes. */
static double stalled_seconds(int socket)
{
    struct pollfd room = {socket, POLLOUT, 0};
    struct tcp_info info = {0};
    socklen_t size = sizeof info;
    if (poll(&room, 1, 0) != 0 || getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &size) != 0)
        return 0;
    return info.tcpi_last_data_sent / 1000.0;
}

void deadlines_enforce(struct deadlines *deadlines)
{
    const double now = steady_seconds();
    uv_mutex_lock(&deadlines->lock);
    for (struct client *client = deadlines->first; client; client = client->next) {
        if (client->deadline < now || stalled_seconds(client->socket) > deadlines->seconds) {
            shutdown(client->socket, SHUT_RDWR);
            client->deadline = INFINITY;
        }
    }
    uv_mutex_unlock(&deadlines->lock);
}
