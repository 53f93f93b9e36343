#include "api/server.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/exchange.h"
#include "api/listener.h"
#include "daemon/files.h"
#include "daemon/log.h"
#include "engine/base/memory.h"

enum { DEADLINE_CHECK_MILLISECONDS = 500, PARTING_MILLISECONDS = 200, MAX_PEM_BYTES = 1 << 20 };

/* An instance of libmicrohttpd, which cannot change its certificate. A new certificate therefore
 * gets a new instance on the same socket, and the older ones only serve the connections that they
 * have. */
struct instance {
    struct instance *older;
    struct buffer certificate, key; /* empty without TLS */
    struct MHD_Daemon *daemon;      /* NULL until it is started */
    int socket;                     /* ours to close once it takes no more connections; else -1 */
};

struct server {
    const struct server_settings *settings;
    struct exchange_context shared;
    struct listener listener;
    char *url;
    struct instance *newest;
    uv_timer_t timer;
};

static void instance_destroy(struct instance *instance)
{
    if (instance->daemon)
        MHD_stop_daemon(instance->daemon);
    if (instance->socket >= 0)
        close(instance->socket);
    buffer_release(&instance->certificate);
    buffer_release(&instance->key);
    free(instance);
}

static struct instance *instance_create(const struct server_settings *settings, struct error *error)
{
    if (!settings->tls_certificate != !settings->tls_key) {
        error_set(error, ERROR_INVALID, NULL, "--tls-cert and --tls-key go together");
        return NULL;
    }
    struct instance *instance = allocate(1, sizeof *instance);
    instance->socket = -1;
    if (!settings->tls_key ||
        (file_read(settings->tls_certificate, MAX_PEM_BYTES, &instance->certificate, error) &&
         file_read(settings->tls_key, MAX_PEM_BYTES, &instance->key, error)))
        return instance;
    instance_destroy(instance);
    return NULL;
}

static bool instance_start(struct instance *instance, struct server *server, struct error *error)
{
    const bool tls = server->settings->tls_key != NULL;
    const unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD |
                           MHD_USE_ITC | (server->listener.is_ipv6 ? MHD_USE_IPv6 : 0) |
                           (tls ? MHD_USE_TLS : 0);
    struct MHD_OptionItem secrets[] = {
        {tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, instance->certificate.bytes},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, instance->key.bytes},
        {MHD_OPTION_END, 0, NULL},
    };
    /* This copy is libmicrohttpd's to close, even after a failure. */
    const int socket = fcntl(server->listener.socket, F_DUPFD_CLOEXEC, 0);
    if (socket < 0)
        return FAIL(error, ERROR_SYSTEM, "cannot start the HTTP server: too many files are open");
    instance->daemon = MHD_start_daemon(
        flags, 0, NULL, NULL, exchange_step, &server->shared, MHD_OPTION_LISTEN_SOCKET, socket,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, &server->shared, MHD_OPTION_NOTIFY_CONNECTION,
        deadlines_notify, &server->shared.deadlines, MHD_OPTION_UNESCAPE_CALLBACK,
        exchange_unescape, NULL, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)64 << 10, MHD_OPTION_ARRAY, secrets,
        MHD_OPTION_END);
    return instance->daemon ||
           FAIL(error, ERROR_SYSTEM, "cannot start the HTTP server%s",
                tls ? "; are the certificate and the key a pair of PEM files?" : "");
}

struct server *server_create(const struct server_settings *settings, struct error *error)
{
    struct server *server = allocate(1, sizeof *server);
    server->settings = settings;
    server->listener.socket = -1;
    deadlines_init(&server->shared.deadlines, settings->timeout_seconds);
    guard_init(&server->shared.guard, settings);
    if (guard_load_tokens(&server->shared.guard, error))
        server->newest = instance_create(settings, error);
    if (!server->newest ||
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
    deadlines_enforce(timer->data);
}

bool server_start(struct server *server, uv_loop_t *loop, const struct service *service,
                  struct error *error)
{
    server->shared.service = service;
    if (!instance_start(server->newest, server, error))
        return false;
    uv_timer_init(loop, &server->timer);
    server->timer.data = &server->shared.deadlines;
    uv_timer_start(&server->timer, on_timer, DEADLINE_CHECK_MILLISECONDS,
                   DEADLINE_CHECK_MILLISECONDS);
    return true;
}

static bool reload_certificate(struct server *server, struct error *error)
{
    struct instance *old = server->newest, *fresh = instance_create(server->settings, error);
    if (!fresh)
        return false;
    const bool is_same = strcmp(fresh->certificate.bytes, old->certificate.bytes) == 0 &&
                         strcmp(fresh->key.bytes, old->key.bytes) == 0;
    if (is_same || !instance_start(fresh, server, error)) {
        instance_destroy(fresh);
        return is_same;
    }
    old->socket = MHD_quiesce_daemon(old->daemon);
    fresh->older = old;
    server->newest = fresh;
    return true;
}

void server_reload(struct server *server)
{
    const struct server_settings *settings = server->settings;
    struct error error;
    if (!settings->token_file && !settings->tls_key)
        log_line("there are no tokens or certificates to reload");
    if (settings->token_file && guard_load_tokens(&server->shared.guard, &error))
        log_line("reloaded the tokens");
    else if (settings->token_file)
        log_line("kept the old tokens: %s", error.message);
    if (settings->tls_key && reload_certificate(server, &error))
        log_line("reloaded the certificate");
    else if (settings->tls_key)
        log_line("kept the old certificate: %s", error.message);
}

const char *server_url(const struct server *server)
{
    return server->url;
}

void server_stop(struct server *server)
{
    if (!server->newest->daemon)
        return;
    server->newest->socket = MHD_quiesce_daemon(server->newest->daemon);
    uv_close((uv_handle_t *)&server->timer, NULL);
}

void server_destroy(struct server *server)
{
    /* Those who watch are told that the daemon stops, before their connections are shut. */
    for (int waited = 0; server->shared.open_count > 0 && waited < PARTING_MILLISECONDS; waited++)
        uv_sleep(1);
    while (server->newest) {
        struct instance *instance = server->newest;
        server->newest = instance->older;
        instance_destroy(instance);
    }
    if (server->listener.socket >= 0)
        close(server->listener.socket);
    deadlines_destroy(&server->shared.deadlines);
    guard_destroy(&server->shared.guard);
    free(server->url);
    free(server);
}
