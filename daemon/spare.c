#include "daemon/spare.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "daemon/clock.h"
#include "daemon/errand.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"

struct spare {
    struct scheduler *scheduler;
    struct budget *budget;
    int workers;
    atomic_int users; /* callers of spare_run, and their helpers */
};

struct crew {
    struct spare *spare;
    const struct shared_work *work;
    const struct errand *errand;
    atomic_size_t next;
    atomic_bool has_failed;
    struct error error; /* the first; written by whoever sets has_failed */
    atomic_int active;  /* helpers */
    SLIST_HEAD(, helper) helpers;
};

struct helper {
    struct crew *crew;
    uv_thread_t thread;
    struct reservation memory;
    double cpu_seconds;
    SLIST_ENTRY(helper) link;
};

struct spare *spare_create(struct scheduler *scheduler, struct budget *budget, size_t workers)
{
    struct spare *spare = allocate(1, sizeof *spare);
    *spare = (struct spare){scheduler, budget, .workers = (int)workers};
    return spare;
}

void spare_destroy(struct spare *spare)
{
    free(spare);
}

static int free_cores(struct spare *spare)
{
    return spare->workers - (int)scheduler_status(spare->scheduler).busy_threads - spare->users;
}

static void fail(struct crew *crew, const struct error *error)
{
    if (!atomic_exchange(&crew->has_failed, true))
        crew->error = *error;
}

/* Returns false if there was none left. */
static bool run_piece(struct crew *crew)
{
    const size_t index = crew->next++;
    if (index >= crew->work->count || crew->has_failed)
        return false;
    struct error error;
    if (!crew->work->run(crew->work->context, index, &error))
        fail(crew, &error);
    return true;
}

static bool has_failed(void *crew)
{
    return ((struct crew *)crew)->has_failed;
}

static void help(void *argument)
{
    struct helper *helper = argument;
    struct crew *crew = helper->crew;
    struct errand errand;
    errand_begin(&errand, crew->errand->work, crew->errand->resource);
    abandon_when(has_failed, crew);
    while (free_cores(crew->spare) >= 0 && run_piece(crew))
        continue;
    errand_end(&errand);
    reservation_release(&helper->memory);
    helper->cpu_seconds = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    crew->spare->users--;
    crew->active--;
}

static bool never_waits(void *context, bool on_tasks)
{
    (void)context, (void)on_tasks;
    return true;
}

/* Returns whether it has started one. The caller takes the next piece itself. */
static bool add_helper(struct crew *crew)
{
    struct spare *spare = crew->spare;
    if (crew->next + (size_t)crew->active + 1 >= crew->work->count || free_cores(spare) <= 0)
        return false;
    struct helper *helper = allocate(1, sizeof *helper);
    *helper = (struct helper){crew, .memory.budget = spare->budget};
    spare->users++;
    crew->active++;
    if (reservation_raise(&helper->memory, crew->work->memory,
                          (struct wait_limit){never_waits, NULL}) &&
        uv_thread_create(&helper->thread, help, helper) == 0) {
        SLIST_INSERT_HEAD(&crew->helpers, helper, link);
        return true;
    }
    spare->users--;
    crew->active--;
    reservation_release(&helper->memory);
    free(helper);
    return false;
}

static double join_helpers(struct crew *crew)
{
    struct error error;
    for (; crew->active > 0; uv_sleep(1))
        if (!abandon_check(&error))
            fail(crew, &error);
    double cpu_seconds = 0;
    while (!SLIST_EMPTY(&crew->helpers)) {
        struct helper *helper = SLIST_FIRST(&crew->helpers);
        SLIST_REMOVE_HEAD(&crew->helpers, link);
        uv_thread_join(&helper->thread);
        cpu_seconds += helper->cpu_seconds;
        free(helper);
    }
    return cpu_seconds;
}

bool spare_run(struct spare *spare, const struct shared_work *work, double *cpu_seconds,
               struct error *error)
{
    struct crew crew = {spare, work, .errand = current_errand};
    const bool shares = spare && crew.errand;
    if (shares)
        spare->users++;
    do
        while (shares && add_helper(&crew))
            continue;
    while (run_piece(&crew));
    if (shares)
        spare->users--;
    *cpu_seconds += join_helpers(&crew);
    if (crew.has_failed)
        *error = crew.error;
    return !crew.has_failed;
}
