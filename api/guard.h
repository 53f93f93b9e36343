/* Who may make a request: tokens, and the checks that keep other sites' pages out. */
#pragma once

#include "api/request.h"
#include "api/server.h"

enum { MAX_TOKEN_SIZE = 256 };

enum access { ACCESS_PUBLIC, ACCESS_READ, ACCESS_WRITE };

/* Tokens are padded with zeros, and empty where there is none. */
struct guard {
    const struct server_settings *settings;
    char token[MAX_TOKEN_SIZE];
    char read_token[MAX_TOKEN_SIZE];
};

bool guard_init(struct guard *guard, const struct server_settings *settings, struct error *error);

/* Returns 0, or the status with which to refuse. */
unsigned guard_check(const struct guard *guard, const struct request *request, enum access access,
                     struct error *error);
