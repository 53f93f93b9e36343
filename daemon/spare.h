/* Lends the cores of idle workers to the work that an analysis shares; see engine/base/share.h.
 *
 * A helper is a thread of its own, which takes one piece of the work after another. It starts only
 * if a worker is idle and the memory budget has room at once, and it ends after its present piece
 * once the workers need the core. So results never depend on it, and jobs never wait for it long.
 * Helpers have the errand of the thread that they help, and give up when it does; see abandon.h. A
 * thread without an errand gets none. */
#pragma once

#include "daemon/scheduler.h"

struct spare;

/* A process has one at a time. The scheduler and the budget must outlive it. */
struct spare *spare_create(struct scheduler *scheduler, struct budget *budget, size_t workers);
void spare_destroy(struct spare *spare);

/* The CPU time of the calling thread, and of all helpers that it has had. */
double spare_cpu_seconds(void);
