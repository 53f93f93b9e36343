/* The HTTP server. Each connection has a thread of its own, on which its handlers run from start to
 * end, so a wait, a download or an analysis holds up no other request. */
#pragma once

#include "daemon/service.h"

enum { MAX_ALLOWED_HOSTS = 16, MAX_CONNECTIONS = 512 };

/* The strings must outlive the server. Any but `listen` may be NULL. */
struct server_settings {
    const char *listen; /* HOST:PORT */
    const char *token_file;
    const char *read_token_file;
    const char *tls_certificate;
    const char *tls_key;
    size_t host_count;
    const char *hosts[MAX_ALLOWED_HOSTS];
    double timeout_seconds; /* for an idle or slow client */
};

struct server;

/* Checks the settings and takes the address, before anything is stored. Returns NULL if either
 * fails. */
struct server *server_create(const struct server_settings *settings, struct error *error);

/* Starts answering. The loop runs its timer until server_stop. */
bool server_start(struct server *server, uv_loop_t *loop, const struct service *service,
                  struct error *error);

/* Reads the tokens, the certificate and the key again, and logs what came of it. Whatever cannot be
 * used leaves the old in force, and open connections go on. For the loop's thread, between
 * server_start and server_stop. */
void server_reload(struct server *server);

/* "http://127.0.0.1:8350" */
const char *server_url(const struct server *server);

/* Takes no more connections. The loop must then run before server_destroy. */
void server_stop(struct server *server);

/* Waits for the requests that are being handled. */
void server_destroy(struct server *server);
