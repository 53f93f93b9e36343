/* The listening socket. */
#pragma once

#include <netdb.h>

#include "engine/base/error.h"

struct listener {
    int socket;
    bool is_ipv6;
    char address[NI_MAXHOST + NI_MAXSERV + 4]; /* HOST:PORT, with the port that it got */
};

/* Takes "HOST:PORT" or "[IPV6]:PORT". Only a loopback address will do, unless `may_be_public`.
 * The caller closes out->socket unless it is -1, also after a failure. */
bool listener_open(const char *address, bool may_be_public, struct listener *out,
                   struct error *error);
