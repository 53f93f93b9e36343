/* Lends the cores of idle workers to an analysis. Any thread may use it.
 *
 * A helper is a thread of its own, which takes one piece of the work after another. It starts only
 * if a worker is idle and the memory budget has room at once, and it ends after its present piece
 * once the workers need the core. So results never depend on it, and jobs never wait for it long.
 */
#pragma once

#include "daemon/scheduler.h"

struct spare;

/* The scheduler and the budget must outlive it. */
struct spare *spare_create(struct scheduler *scheduler, struct budget *budget, size_t workers);
void spare_destroy(struct spare *spare);

/* Pieces that are independent of each other. */
struct shared_work {
    size_t count;
    bool (*run)(void *context, size_t index, struct error *error);
    void *context;
    uint64_t memory; /* bytes that one piece may take; the caller has reserved those for itself */
};

/* Runs the pieces on this thread and on any helpers, until all are done or one has failed. Adds the
 * helpers' CPU time to *cpu_seconds. They share the caller's errand, and give up when it does; see
 * abandon.h. With a NULL spare there are none. */
bool spare_run(struct spare *spare, const struct shared_work *work, double *cpu_seconds,
               struct error *error);
