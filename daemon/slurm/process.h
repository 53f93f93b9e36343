/* Runs a program from PATH, with no shell, and waits for it. */
#pragma once

#include <stdatomic.h>

#include "engine/base/error.h"
#include "schema/buffer.h"

struct process {
    const char *const *arguments; /* ends with NULL */
    const char *const *hidden; /* beginnings of the variables that it does not inherit, likewise */
    int input;                 /* a descriptor for its standard input, or -1 for nothing */
    const atomic_bool *stop;   /* kills it; so do two minutes */
    const char *last_words;    /* it is killed, and has failed, once it says these; or NULL */
};

/* All that a program wrote, as terminated strings. Starts as zeros; the caller releases both. */
struct process_output {
    struct buffer out;
    struct buffer said; /* its standard error, made printable */
};

/* If the program runs and fails, the error is ERROR_INVALID with the end of what it said. If it is
 * killed before it answers, the error is ERROR_CONFLICT, and if it cannot be
 * started, ERROR_SYSTEM. */
bool process_run(const struct process *process, struct process_output *output, struct error *error);

/* Replaces what is not printable ASCII, so that another program's output is safe in any message. */
void make_printable(char *text);

/* Points at the last `most` bytes of a text, or at all of a shorter one. */
const char *text_tail(const char *text, size_t most);
