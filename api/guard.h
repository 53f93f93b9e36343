/* Who may make a request: tokens, and the checks that keep other sites' pages out. */
#pragma once

#include "api/request.h"
#include "api/server.h"

enum { MAX_TOKEN_SIZE = 256 };

enum access { ACCESS_PUBLIC, ACCESS_READ, ACCESS_WRITE };

/* They are padded with zeros, and empty where there is none. */
struct tokens {
    char write[MAX_TOKEN_SIZE];
    char read[MAX_TOKEN_SIZE];
};

struct guard {
    const struct server_settings *settings;
    uv_mutex_t lock; /* for the tokens, which the loop's thread may replace while requests come */
    struct tokens tokens;
};

/* The settings must outlive the guard, which has no tokens until guard_load_tokens. */
void guard_init(struct guard *guard, const struct server_settings *settings);
void guard_destroy(struct guard *guard);

/* Reads the token files. If either is unfit, both tokens stay as they were. */
bool guard_load_tokens(struct guard *guard, struct error *error);

/* Returns 0, or the status with which to refuse. */
unsigned guard_check(struct guard *guard, const struct request *request, enum access access,
                     struct error *error);
