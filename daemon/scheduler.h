/* Keeps the local workers busy. The database is the queue, so the scheduler holds nothing that a
 * restart would miss. It looks at the queue whenever it is woken, whenever a slice ends, and four
 * times a second; dispatcher.h says what it then decides.
 *
 * It runs on the loop's thread. The last three functions are for any thread. */
#pragma once

#include <uv.h>

#include "daemon/budget.h"
#include "daemon/settings.h"

struct scheduler_status {
    uint32_t busy_threads;
    uint64_t memory_used;
    double speed;         /* site-sweeps a second, of the slices that are running */
    uint64_t site_sweeps; /* saved since the start */
    bool short_of_memory; /* that is what holds up the queue */
};

struct scheduler;

/* The store, the budget and the settings must outlive the scheduler. Returns NULL if a worker
 * cannot start. */
struct scheduler *scheduler_start(uv_loop_t *loop, struct store *store, struct budget *budget,
                                  const struct settings *settings, struct error *error);

/* Ends and saves every slice. The loop must then run once more before scheduler_destroy. */
void scheduler_stop(struct scheduler *scheduler);
void scheduler_destroy(struct scheduler *scheduler);

/* Call after any change to the queue. */
void scheduler_wake(struct scheduler *scheduler);

/* Wakes it, and waits a few seconds at most for the slices of jobs that left the queue to end. */
void scheduler_settle(struct scheduler *scheduler);

struct scheduler_status scheduler_status(struct scheduler *scheduler);
