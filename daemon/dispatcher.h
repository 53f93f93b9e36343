/* Decides which replicas the local workers run. Only the scheduler calls it, on the loop's thread,
 * so it takes no lock.
 *
 * Higher priorities come first, and end the slices of lower ones at once. Equals take turns: the
 * job that has had the least time goes next. A task starts only when its threads and memory fit,
 * and slices end early for a request that needs their memory. */
#pragma once

#include "daemon/scheduler.h"
#include "daemon/worker.h"

/* The caller sets the first three members, and the rest start as zeros. It must not move. */
struct dispatcher {
    struct worker_pool pool;
    const struct settings *settings;
    struct budget *budget;

    size_t worker_count;
    struct worker *workers;
    double latest_turn;
    bool must_requeue; /* the database may still show a job as running that no worker has */
};

/* Starts the workers. Call dispatcher_stop in the end, also after a failure. */
bool dispatcher_start(struct dispatcher *dispatcher, struct error *error);

/* Ends and saves every slice, and ends the workers. */
void dispatcher_stop(struct dispatcher *dispatcher);

/* Brings the workers into line with the queue, and says in *status what they then use. Returns
 * false while a slice of a job that has left the queue is still running. */
bool dispatcher_serve(struct dispatcher *dispatcher, struct scheduler_status *status);
