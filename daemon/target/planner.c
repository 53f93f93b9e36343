#include "daemon/target/planner.h"

#include <stdlib.h>

#include "daemon/results/memory.h"
#include "daemon/service.h"
#include "daemon/target/round.h"
#include "engine/base/memory.h"

/* Slurm lets go of a replica without a new revision, so a wait for one must end by itself. */
#define POLL_SECONDS 0.25

/* Between two looks, so that a stream of commits does not keep this thread busy. */
enum { REST_MILLISECONDS = 10, RETRY_MILLISECONDS = 250 };

struct planner {
    const struct service *service;
    uv_thread_t thread;
};

static bool is_stopping(void *store, bool on_tasks)
{
    (void)on_tasks;
    return store_is_interrupted(store);
}

static void serve(const struct service *service, const struct due_target *due)
{
    struct reservation memory = {.budget = service->budget};
    struct error error = {.kind = ERROR_SYSTEM};
    const bool decided = reservation_raise(&memory, analysis_memory(service->store, due->owner),
                                           (struct wait_limit){is_stopping, service->store}) &&
                         round_decide(service, due, &error);
    reservation_release(&memory);
    if (decided)
        service_wake(service);
    else if (error.kind != ERROR_CONFLICT && !store_is_interrupted(service->store))
        uv_sleep(RETRY_MILLISECONDS);
}

static void work(void *argument)
{
    const struct service *service = ((struct planner *)argument)->service;
    struct store *store = service->store;
    for (int64_t last = 0; !store_is_interrupted(store);) {
        const int64_t seen = store_revision(store);
        struct due_target due = {0};
        struct error fault;
        /* While the disk is down, a plan could not be saved. */
        if (!store_fault(store, &fault) && store_due_target(store, last, &due, &fault) && due.id) {
            serve(service, &due);
        } else if (last == 0) {
            store_wait(store, seen, POLL_SECONDS);
            uv_sleep(REST_MILLISECONDS);
        }
        last = due.id;
    }
}

struct planner *planner_start(const struct service *service, struct error *error)
{
    struct planner *planner = allocate(1, sizeof *planner);
    planner->service = service;
    const int status = uv_thread_create(&planner->thread, work, planner);
    if (status == 0)
        return planner;
    error_set(error, ERROR_SYSTEM, NULL, "cannot start the planner: %s", uv_strerror(status));
    free(planner);
    return NULL;
}

void planner_destroy(struct planner *planner)
{
    uv_thread_join(&planner->thread);
    free(planner);
}
