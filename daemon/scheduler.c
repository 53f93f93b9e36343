#include "daemon/scheduler.h"

#include <stdlib.h>

#include "daemon/clock.h"
#include "daemon/dispatcher.h"
#include "engine/base/memory.h"

enum { TICK_MILLISECONDS = 250 };
#define SETTLE_SECONDS 5.0

struct scheduler {
    struct dispatcher dispatcher;
    uv_async_t wake;
    uv_timer_t tick;

    uv_mutex_t lock; /* for all below */
    uv_cond_t settled;
    struct scheduler_status status;
    uint64_t rounds_asked, rounds_settled;
    bool stopped;
};

static void dispatch(struct scheduler *scheduler)
{
    uv_mutex_lock(&scheduler->lock);
    const uint64_t round = scheduler->rounds_asked;
    uv_mutex_unlock(&scheduler->lock);

    struct scheduler_status status;
    const bool is_settled = dispatcher_serve(&scheduler->dispatcher, &status);

    uv_mutex_lock(&scheduler->lock);
    scheduler->status = status;
    scheduler->rounds_settled = is_settled ? round : scheduler->rounds_settled;
    uv_cond_broadcast(&scheduler->settled);
    uv_mutex_unlock(&scheduler->lock);
}

static void on_wake(uv_async_t *handle)
{
    dispatch(handle->data);
}

static void on_tick(uv_timer_t *handle)
{
    struct scheduler *scheduler = handle->data;
    struct worker_pool *pool = &scheduler->dispatcher.pool;
    struct error fault;
    if (atomic_load(&pool->holding) == 0 && store_fault(pool->store, &fault))
        store_probe(pool->store);
    dispatch(scheduler);
}

struct scheduler *scheduler_start(uv_loop_t *loop, struct store *store, struct budget *budget,
                                  const struct settings *settings, struct error *error)
{
    struct scheduler *scheduler = allocate(1, sizeof *scheduler);
    scheduler->dispatcher = (struct dispatcher){
        .pool = {.store = store, .isa = settings->isa, .finished = &scheduler->wake},
        .settings = settings,
        .budget = budget,
    };
    scheduler->wake.data = scheduler->tick.data = scheduler;
    if (uv_mutex_init(&scheduler->lock) || uv_cond_init(&scheduler->settled) ||
        uv_async_init(loop, &scheduler->wake, on_wake) || uv_timer_init(loop, &scheduler->tick))
        abort();
    uv_timer_start(&scheduler->tick, on_tick, 0, TICK_MILLISECONDS);
    if (dispatcher_start(&scheduler->dispatcher, error))
        return scheduler;
    scheduler_stop(scheduler);
    uv_run(loop, UV_RUN_NOWAIT);
    scheduler_destroy(scheduler);
    return NULL;
}

void scheduler_stop(struct scheduler *scheduler)
{
    uv_mutex_lock(&scheduler->lock);
    scheduler->stopped = true;
    uv_cond_broadcast(&scheduler->settled);
    uv_mutex_unlock(&scheduler->lock);
    dispatcher_stop(&scheduler->dispatcher);
    uv_close((uv_handle_t *)&scheduler->tick, NULL);
    uv_close((uv_handle_t *)&scheduler->wake, NULL);
}

void scheduler_destroy(struct scheduler *scheduler)
{
    uv_cond_destroy(&scheduler->settled);
    uv_mutex_destroy(&scheduler->lock);
    free(scheduler);
}

static uint64_t ask_for_round(struct scheduler *scheduler)
{
    if (!scheduler->stopped)
        uv_async_send(&scheduler->wake);
    return ++scheduler->rounds_asked;
}

void scheduler_wake(struct scheduler *scheduler)
{
    uv_mutex_lock(&scheduler->lock);
    ask_for_round(scheduler);
    uv_mutex_unlock(&scheduler->lock);
}

void scheduler_settle(struct scheduler *scheduler)
{
    const double deadline = steady_seconds() + SETTLE_SECONDS;
    uv_mutex_lock(&scheduler->lock);
    const uint64_t round = ask_for_round(scheduler);
    while (scheduler->rounds_settled < round && !scheduler->stopped && steady_seconds() < deadline)
        (void)uv_cond_timedwait(&scheduler->settled, &scheduler->lock,
                                UINT64_C(1000000) * TICK_MILLISECONDS);
    uv_mutex_unlock(&scheduler->lock);
}

struct scheduler_status scheduler_status(struct scheduler *scheduler)
{
    uv_mutex_lock(&scheduler->lock);
    struct scheduler_status status = scheduler->status;
    uv_mutex_unlock(&scheduler->lock);
    status.site_sweeps = atomic_load(&scheduler->dispatcher.pool.site_sweeps);
    return status;
}
