#include "api/listener.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct addrinfo *resolve(const char *address, struct error *error)
{
    const char *colon = strrchr(address, ':'), *port = colon ? colon + 1 : "";
    if (!colon || colon == address || !*port || strspn(port, "0123456789") != strlen(port) ||
        strtol(port, NULL, 10) > UINT16_MAX) {
        error_set(error, ERROR_INVALID, "--listen",
                  "must be HOST:PORT, such as 127.0.0.1:8350, not \"%s\"", address);
        return NULL;
    }
    char host[NI_MAXHOST];
    const int bracket = address[0] == '[' && colon[-1] == ']';
    snprintf(host, sizeof host, "%.*s", (int)(colon - address) - 2 * bracket, address + bracket);
    struct addrinfo *found = NULL;
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int status = getaddrinfo(host, port, &hints, &found);
    if (status != 0)
        error_set(error, ERROR_INVALID, "--listen", "cannot resolve %s: %s", host,
                  gai_strerror(status));
    return status == 0 ? found : NULL;
}

static bool is_loopback(const struct addrinfo *address)
{
    if (address->ai_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address->ai_addr)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)address->ai_addr)->sin_addr.s_addr) >> 24 ==
           IN_LOOPBACKNET;
}

static bool listen_at(const struct addrinfo *address, struct listener *out)
{
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char host[NI_MAXHOST], port[NI_MAXSERV];
    out->is_ipv6 = address->ai_family == AF_INET6;
    out->socket = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (out->socket < 0 ||
        setsockopt(out->socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(out->socket, address->ai_addr, address->ai_addrlen) != 0 ||
        listen(out->socket, SOMAXCONN) != 0 ||
        getsockname(out->socket, (struct sockaddr *)&bound, &size) != 0 ||
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    snprintf(out->address, sizeof out->address, out->is_ipv6 ? "[%s]:%s" : "%s:%s", host, port);
    return true;
}

bool listener_open(const char *address, bool may_be_public, struct listener *out,
                   struct error *error)
{
    out->socket = -1;
    struct addrinfo *found = resolve(address, error);
    if (!found)
        return false;
    bool ok = may_be_public || is_loopback(found) ||
              FAIL_FIELD(error, "--listen",
                         "%s is not a loopback address, so it needs --token-file", address);
    ok = ok && (listen_at(found, out) ||
                FAIL(error, ERROR_SYSTEM, "cannot listen on %s: %s", address, strerror(errno)));
    freeaddrinfo(found);
    return ok;
}
