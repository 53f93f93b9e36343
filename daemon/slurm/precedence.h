/* Slurm knows nothing of our priorities, and starts a user's jobs roughly in the order in which
 * they came. So a pending replica gives way to one of higher priority: it is withdrawn, and
 * submitted again behind that. It loses only the time that it has waited. */
#pragma once

#include "daemon/slurm/site.h"

/* An element that Slurm has pending. */
struct pending_element {
    struct placement placement;
    const struct slurm_job *job;
};

/* `line` has the elements that wait in the ordinary way, in the order of their submission.
 * `waiting` has the tasks that lack a place, by falling priority. Appends to *out each element that
 * stands before one of higher priority, or whose place such a task needs. */
void precedence_choose(const struct pending_element *line, size_t length,
                       const struct task *waiting, size_t count, struct buffer *out);
