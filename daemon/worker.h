/* A thread that serves one task at a time: loads its checkpoints, and runs and commits its slices.
 *
 * The scheduler's thread calls these functions. It writes `task` and `seconds` only while the
 * worker is idle, and the worker signals `finished` after its last use of them. */
#pragma once

#include <stdatomic.h>
#include <uv.h>

#include "daemon/store/work.h"
#include "engine/update/isa.h"

/* What all workers share. */
struct worker_pool {
    struct store *store;
    enum isa isa;
    uv_async_t *finished;
    atomic_bool closing;              /* gives up on a slice that cannot be saved */
    atomic_uint holding;              /* how many have a slice to save */
    atomic_uint_fast64_t site_sweeps; /* saved so far */
};

struct worker {
    struct worker_pool *pool;
    uv_thread_t thread;
    uv_sem_t assigned;
    struct task task;
    double seconds;
    atomic_bool stop;    /* ends the slice at the next sweep */
    atomic_bool abandon; /* its job has left the queue, so it need not wait for a failed disk */
    atomic_bool working;

    /* Only the dispatcher uses these. */
    bool busy;
    double started;
    int64_t priority; /* its job's, which may change while it runs */
};

/* Starts an idle worker's thread. *worker starts as zeros, and the pool must outlive it. */
bool worker_start(struct worker *worker, struct worker_pool *pool, struct error *error);

/* Has an idle worker run a task for about `seconds`. */
void worker_assign(struct worker *worker, const struct task *task, double seconds);

/* Waits for the present slice to be saved, and ends the thread. Set `closing` first. */
void worker_join(struct worker *worker);
