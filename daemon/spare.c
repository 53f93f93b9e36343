#include "daemon/spare.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "daemon/clock.h"
#include "daemon/errand.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"
#include "engine/base/share.h"

struct spare {
    struct scheduler *scheduler;
    struct budget *budget;
    int workers;
    atomic_int users; /* threads at work on a piece */
};

static _Thread_local bool is_user;
static _Thread_local double helpers_cpu_seconds;

double spare_cpu_seconds(void)
{
    return clock_seconds(CLOCK_THREAD_CPUTIME_ID) + helpers_cpu_seconds;
}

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
    is_user = true;
    while (free_cores(crew->spare) >= 0 && run_piece(crew))
        continue;
    errand_end(&errand);
    reservation_release(&helper->memory);
    helper->cpu_seconds = spare_cpu_seconds();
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

static void join_helpers(struct crew *crew)
{
    struct error error;
    for (; crew->active > 0; uv_sleep(1))
        if (!abandon_check(&error))
            fail(crew, &error);
    while (!SLIST_EMPTY(&crew->helpers)) {
        struct helper *helper = SLIST_FIRST(&crew->helpers);
        SLIST_REMOVE_HEAD(&crew->helpers, link);
        uv_thread_join(&helper->thread);
        helpers_cpu_seconds += helper->cpu_seconds;
        free(helper);
    }
}

static bool run_shared(void *context, const struct shared_work *work, struct error *error)
{
    if (!current_errand)
        return share_run_alone(work, error);
    struct spare *spare = context;
    struct crew crew = {spare, work, .errand = current_errand};
    const bool is_nested = is_user;
    is_user = true;
    spare->users += !is_nested;
    do
        while (add_helper(&crew))
            continue;
    while (run_piece(&crew));
    spare->users--; /* while it waits, its core may help one of its helpers */
    join_helpers(&crew);
    spare->users += is_nested;
    is_user = is_nested;
    if (crew.has_failed)
        *error = crew.error;
    return !crew.has_failed;
}

struct spare *spare_create(struct scheduler *scheduler, struct budget *budget, size_t workers)
{
    struct spare *spare = allocate(1, sizeof *spare);
    *spare = (struct spare){scheduler, budget, .workers = (int)workers};
    share_through(run_shared, spare);
    return spare;
}

void spare_destroy(struct spare *spare)
{
    share_through(NULL, NULL);
    free(spare);
}
