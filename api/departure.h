/* Tells a client that has left from one that has only closed its sending side, and still reads. */
#pragma once

#include "api/request.h"

/* Whether nobody will read the reply: the client has left, or the daemon is going. Unlike
 * request_is_over it is false for a half-closed connection, and it may need a second call, a round
 * trip later, to be sure. For the connection's own thread. */
bool departure_is_certain(const struct request *request);

int departure_socket(const struct request *request);
