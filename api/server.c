#include "api/server.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/exchange.h"
#include "api/listener.h"
#include "daemon/files.h"
#include "engine/base/memory.h"

enum { PATIENCE_MILLISECONDS = 500, MAX_PEM_BYTES = 1 << 20 };

struct server {
    const struct server_settings *settings;
    struct front_desk desk;
    struct listener listener;
    struct buffer certificate, key;
    char *url;
    struct MHD_Daemon *daemon;
    uv_timer_t timer;
};

static bool read_tls_files(struct server *server, struct error *error)
{
    const struct server_settings *settings = server->settings;
    if (!settings->tls_certificate != !settings->tls_key)
        return FAIL(error, ERROR_INVALID, "--tls-cert and --tls-key go together");
    return !settings->tls_key ||
           (file_read(settings->tls_certificate, MAX_PEM_BYTES, &server->certificate, error) &&
            file_read(settings->tls_key, MAX_PEM_BYTES, &server->key, error));
}

struct server *server_create(const struct server_settings *settings, struct error *error)
{
    struct server *server = allocate(1, sizeof *server);
    server->settings = settings;
    server->listener.socket = -1;
    patience_init(&server->desk.patience, settings->timeout_seconds);
    if (!guard_init(&server->desk.guard, settings, error) || !read_tls_files(server, error) ||
        !listener_open(settings->listen, settings->token_file != NULL, &server->listener, error)) {
        server_destroy(server);
        return NULL;
    }
    server->url =
        path_printf("%s://%s", settings->tls_key ? "https" : "http", server->listener.address);
    return server;
}

static void on_timer(uv_timer_t *timer)
{
    patience_enforce(timer->data);
}

bool server_start(struct server *server, uv_loop_t *loop, const struct service *service,
                  struct error *error)
{
    const bool tls = server->settings->tls_key != NULL;
    const unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD |
                           MHD_USE_ITC | (server->listener.is_ipv6 ? MHD_USE_IPv6 : 0) |
                           (tls ? MHD_USE_TLS : 0);
    struct MHD_OptionItem secrets[] = {
        {tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, server->certificate.bytes},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, server->key.bytes},
        {MHD_OPTION_END, 0, NULL},
    };
    server->desk.service = service;
    server->daemon = MHD_start_daemon(
        flags, 0, NULL, NULL, exchange_step, &server->desk, MHD_OPTION_LISTEN_SOCKET,
        server->listener.socket, MHD_OPTION_NOTIFY_COMPLETED, exchange_end, &server->desk,
        MHD_OPTION_NOTIFY_CONNECTION, patience_notify, &server->desk.patience,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
        (unsigned)ceil(server->settings->timeout_seconds), MHD_OPTION_CONNECTION_MEMORY_LIMIT,
        (size_t)64 << 10, MHD_OPTION_ARRAY, secrets, MHD_OPTION_END);
    server->listener.socket = -1; /* libmicrohttpd's now, even after a failure */
    if (!server->daemon)
        return FAIL(error, ERROR_SYSTEM, "cannot start the HTTP server%s",
                    tls ? "; are the certificate and the key a pair of PEM files?" : "");
    uv_timer_init(loop, &server->timer);
    server->timer.data = &server->desk.patience;
    uv_timer_start(&server->timer, on_timer, PATIENCE_MILLISECONDS, PATIENCE_MILLISECONDS);
    return true;
}

const char *server_url(const struct server *server)
{
    return server->url;
}

void server_stop(struct server *server)
{
    if (!server->daemon)
        return;
    server->listener.socket = MHD_quiesce_daemon(server->daemon);
    uv_close((uv_handle_t *)&server->timer, NULL);
}

void server_destroy(struct server *server)
{
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    if (server->listener.socket >= 0)
        close(server->listener.socket);
    patience_destroy(&server->desk.patience);
    buffer_release(&server->certificate);
    buffer_release(&server->key);
    free(server->url);
    free(server);
}
