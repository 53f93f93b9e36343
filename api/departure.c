#include "api/departure.h"

#include <poll.h>
#include <sys/socket.h>

int departure_socket(const struct request *request)
{
    return MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)
        ->connect_fd;
}

/* Both kinds of client send the same FIN, and differ only once they are sent something: a closed
 * socket answers with a reset. A byte of urgent data is not part of the stream, so a client that
 * still reads never sees it. A second one would push the first into the stream, and so each
 * connection, which is a thread, sends at most one. */
bool departure_is_certain(const struct request *request)
{
    static _Thread_local bool has_probed;
    struct pollfd client = {departure_socket(request), POLLRDHUP, 0};
    if (poll(&client, 1, 0) > 0 && !has_probed)
        has_probed = send(client.fd, "", 1, MSG_OOB | MSG_DONTWAIT | MSG_NOSIGNAL) == 1;
    return client.revents & (POLLHUP | POLLERR) || store_is_interrupted(request->service->store);
}
