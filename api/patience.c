#include "api/patience.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "engine/base/memory.h"

#define SLOWEST_BYTES_PER_SECOND 4096.0

struct watched {
    struct watched *next;
    int socket;
    double deadline;
};

void patience_init(struct patience *patience, double seconds)
{
    *patience = (struct patience){.seconds = seconds};
    if (uv_mutex_init(&patience->lock) != 0)
        abort();
}

void patience_destroy(struct patience *patience)
{
    uv_mutex_destroy(&patience->lock);
}

void patience_notify(void *argument, struct MHD_Connection *connection, void **context,
                     enum MHD_ConnectionNotificationCode code)
{
    struct patience *patience = argument;
    uv_mutex_lock(&patience->lock);
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        struct watched *watched = allocate(1, sizeof *watched);
        *watched = (struct watched){
            patience->first,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
            steady_seconds() + patience->seconds};
        *context = patience->first = watched;
    } else {
        struct watched **link = &patience->first, *watched = *context;
        while (*link != watched)
            link = &(*link)->next;
        *link = watched->next;
        free(watched);
    }
    uv_mutex_unlock(&patience->lock);
}

void patience_note(struct patience *patience, struct MHD_Connection *connection,
                   enum client_turn turn, size_t bytes)
{
    uv_mutex_lock(&patience->lock);
    struct watched *watched =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    const double latest = steady_seconds() + patience->seconds;
    if (turn == CLIENT_SENT_BYTES)
        watched->deadline =
            fmin(watched->deadline + (double)bytes / SLOWEST_BYTES_PER_SECOND, latest);
    else
        watched->deadline = turn == CLIENT_WAITS ? INFINITY : latest;
    uv_mutex_unlock(&patience->lock);
}

void patience_enforce(struct patience *patience)
{
    const double now = steady_seconds();
    uv_mutex_lock(&patience->lock);
    for (struct watched *watched = patience->first; watched; watched = watched->next) {
        if (watched->deadline < now) {
            shutdown(watched->socket, SHUT_RDWR);
            watched->deadline = INFINITY;
        }
    }
    uv_mutex_unlock(&patience->lock);
}
