#include "api/guard.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/files.h"

static bool read_token(const char *path, const char *option, char out[MAX_TOKEN_SIZE],
                       struct error *error)
{
    if (!path)
        return true;
    struct buffer file = {0};
    bool ok = file_read(path, 4096, &file, error) || WITHIN(error, "%s", option);
    if (ok) {
        const char *start = file.bytes + (strncmp(file.bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
        start += strspn(start, " \t\r\n");
        size_t length = 0;
        while (isgraph((unsigned char)start[length]))
            length++;
        const char *end = start + length + strspn(start + length, " \t\r\n");
        ok = (length > 0 && length < MAX_TOKEN_SIZE && end == file.bytes + file.size) ||
             FAIL_FIELD(error, option,
                        "%s must hold one token of 1 to %d printable ASCII characters", path,
                        MAX_TOKEN_SIZE - 1);
        memcpy(out, start, ok ? length : 0);
    }
    buffer_release(&file);
    return ok;
}

void guard_init(struct guard *guard, const struct server_settings *settings)
{
    *guard = (struct guard){.settings = settings};
    if (uv_mutex_init(&guard->lock) != 0)
        abort();
}

void guard_destroy(struct guard *guard)
{
    uv_mutex_destroy(&guard->lock);
}

bool guard_load_tokens(struct guard *guard, struct error *error)
{
    const struct server_settings *settings = guard->settings;
    struct tokens tokens = {0};
    if (settings->read_token_file && !settings->token_file)
        return FAIL_FIELD(error, "--read-token-file", "needs --token-file too");
    if (!read_token(settings->token_file, "--token-file", tokens.write, error) ||
        !read_token(settings->read_token_file, "--read-token-file", tokens.read, error))
        return false;
    if (tokens.write[0] && strcmp(tokens.write, tokens.read) == 0)
        return FAIL_FIELD(error, "--read-token-file", "must hold another token than --token-file");
    uv_mutex_lock(&guard->lock);
    guard->tokens = tokens;
    uv_mutex_unlock(&guard->lock);
    return true;
}

/* Takes the same time wherever they differ. */
static bool is_token(const char given[MAX_TOKEN_SIZE], const char token[MAX_TOKEN_SIZE])
{
    volatile unsigned difference = token[0] == '\0';
    for (size_t i = 0; i < MAX_TOKEN_SIZE; i++)
        difference |= (unsigned char)(given[i] ^ token[i]);
    return difference == 0;
}

static unsigned check_token(struct guard *guard, const struct request *request, enum access access,
                            struct error *error)
{
    static const char scheme[] = "Bearer ";
    const char *header = request_header(request, MHD_HTTP_HEADER_AUTHORIZATION);
    char given[MAX_TOKEN_SIZE + 1] = {0};
    if (header && strncasecmp(header, scheme, strlen(scheme)) == 0)
        snprintf(given, sizeof given, "%s", header + strlen(scheme));
    uv_mutex_lock(&guard->lock);
    const bool may_write = is_token(given, guard->tokens.write),
               may_read = is_token(given, guard->tokens.read);
    uv_mutex_unlock(&guard->lock);
    if (!guard->settings->token_file || access == ACCESS_PUBLIC || may_write ||
        (may_read && access == ACCESS_READ))
        return 0;
    error_set(error, ERROR_INVALID, "Authorization", "%s",
              may_read ? "this token may only read"
              : header ? "this is not the daemon's bearer token"
                       : "is required: send Authorization: Bearer TOKEN");
    return may_read ? MHD_HTTP_FORBIDDEN : MHD_HTTP_UNAUTHORIZED;
}

/* "example.org" from "example.org:8350", and "::1" from "[::1]:8350". */
static void name_of(const char *authority, char *out, size_t capacity)
{
    const bool bracket = authority[0] == '[';
    snprintf(out, capacity, "%.*s", (int)strcspn(authority + bracket, bracket ? "]" : ":"),
             authority + bracket);
}

static bool is_listed(const struct guard *guard, const char *authority)
{
    char name[256];
    name_of(authority, name, sizeof name);
    for (size_t i = 0; i < guard->settings->host_count; i++)
        if (strcasecmp(name, guard->settings->hosts[i]) == 0 ||
            strcasecmp(authority, guard->settings->hosts[i]) == 0)
            return true;
    return false;
}

static bool is_loopback(const char *authority)
{
    char name[256];
    struct in_addr address;
    name_of(authority, name, sizeof name);
    return strcasecmp(name, "localhost") == 0 || strcmp(name, "::1") == 0 ||
           (inet_pton(AF_INET, name, &address) == 1 &&
            ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET);
}

/* A page of another site can reach a local daemon in two ways: by making its own name resolve to
 * ours, which shows in Host, or by sending requests across sites, which shows in Origin. */
static bool check_site(const struct guard *guard, const struct request *request, enum access access,
                       struct error *error)
{
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    const bool any_name_will_do = guard->settings->token_file && guard->settings->host_count == 0;
    if (host && !any_name_will_do && !is_loopback(host) && !is_listed(guard, host))
        return FAIL_FIELD(
            error, "Host",
            "is not a name of this daemon; use localhost, or add it with --allow-host");

    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    const char *authority = origin ? strstr(origin, "://") : NULL;
    authority = authority ? authority + strlen("://") : "";
    if (origin && !(host && strcasecmp(authority, host) == 0) && !is_listed(guard, authority))
        return FAIL_FIELD(error, "Origin",
                          "pages of other sites may not use this daemon; behind a proxy, add its "
                          "name with --allow-host");

    /* Images and links send no Origin. */
    const char *site = request_header(request, "Sec-Fetch-Site");
    if (access != ACCESS_PUBLIC && site && strcmp(site, "cross-site") == 0)
        return FAIL_FIELD(error, "Sec-Fetch-Site", "pages of other sites may not use this daemon");
    return true;
}

unsigned guard_check(struct guard *guard, const struct request *request, enum access access,
                     struct error *error)
{
    return check_site(guard, request, access, error) ? check_token(guard, request, access, error)
                                                     : MHD_HTTP_FORBIDDEN;
}
