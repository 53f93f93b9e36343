/* The running service: a store, the scheduler and its workers, the planner, and perhaps Slurm.
 *
 * The thread that runs the loop starts, stops and destroys it. Any thread may use it in between,
 * and until service_destroy may still read and write the store. */
#pragma once

#include "daemon/scheduler.h"
#include "daemon/slurm/backend.h"
#include "daemon/spare.h"
#include "daemon/target/planner.h"

struct service {
    const struct settings *settings;
    struct store *store;
    struct budget *budget;
    struct scheduler *scheduler;
    struct spare *spare;
    struct planner *planner;
    struct slurm_backend *slurm; /* NULL unless it is set up */
    double started;              /* on the steady clock */
};

/* Unfinished jobs resume once the loop runs. The settings must outlive the service. A failure
 * leaves nothing to stop or destroy. */
bool service_start(struct service *service, uv_loop_t *loop, const struct settings *settings,
                   struct error *error);

/* Ends all waits, and saves every running slice. The loop must then run until it is empty. */
void service_stop(struct service *service);
void service_destroy(struct service *service);

/* Call after any change to the queue. */
void service_wake(const struct service *service);
