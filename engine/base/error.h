/* The one error type. A function that can fail returns false or NULL and fills the caller's
 * struct error, which is never NULL. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum error_kind {
    ERROR_NONE,
    ERROR_SYNTAX,    /* the input cannot be parsed */
    ERROR_INVALID,   /* it parses, but asks for something that is not allowed */
    ERROR_TOO_LARGE, /* it exceeds a stated limit */
    ERROR_NOT_FOUND,
    ERROR_CONFLICT, /* the resource's state forbids the request */
    ERROR_DAMAGED,  /* stored data fails its checks */
    ERROR_STORAGE,  /* the disk is full or failing; the same call may work later */
    ERROR_SYSTEM,   /* memory, threads, sockets */
};

struct error {
    enum error_kind kind;
    char field[96];    /* the input field at fault, such as "models[1].K", or "" */
    char message[640]; /* for people; starts with the field when there is one */
};

/* `field` may be NULL. Text that does not fit is cut between UTF-8 characters. */
void error_set(struct error *error, enum error_kind kind, const char *field, const char *format,
               ...) __attribute__((format(printf, 4, 5)));

/* Moves the error into an enclosing field: "K: ..." within "model" becomes "model.K: ...". */
void error_nest(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For `return FAIL(error, ERROR_SYNTAX, "line %zu: ...", line);`. */
#define FAIL(error, kind, ...) (error_set(error, kind, NULL, __VA_ARGS__), false)
#define FAIL_FIELD(error, field, ...) (error_set(error, ERROR_INVALID, field, __VA_ARGS__), false)

/* For `ok || WITHIN(error, "models[%zu]", i)`. */
#define WITHIN(error, ...) (error_nest(error, __VA_ARGS__), false)
