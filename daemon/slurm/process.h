/* Runs a program from PATH, with no shell, and waits for it. */
#pragma once

#include <stdatomic.h>

#include "engine/base/error.h"
#include "schema/buffer.h"

struct process {
    const char *const *arguments; /* ends with NULL */
    int input;                    /* a descriptor for its standard input, or -1 for nothing */
    const atomic_bool *stop;      /* kills it; so do two minutes */
};

/* Appends its standard output to *out. If it runs and fails, the error is ERROR_INVALID with what
 * it said; if it is killed, ERROR_CONFLICT; if it cannot be started, ERROR_SYSTEM. */
bool process_run(const struct process *process, struct buffer *out, struct error *error);

/* Replaces what is not printable ASCII, so that another program's output is safe in any message. */
void make_printable(char *text);
