#include "daemon/scheduler.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "daemon/slice.h"
#include "daemon/worker.h"
#include "engine/base/memory.h"

enum { TICK_MILLISECONDS = 250, CANDIDATES = 16 };

/* In seconds. */
#define NEWCOMER_WAIT 1.0 /* a slice this old gives way to a job that has never run */
#define TURN_LENGTH 10.0  /* and one this old, to any equal */
#define SETTLE_WAIT 5.0

struct scheduler {
    struct worker_pool pool;
    const struct settings *settings;
    struct budget *budget;
    uv_async_t wake;
    uv_timer_t tick;
    size_t worker_count;
    struct worker *workers;
    double latest_turn;
    bool must_requeue;

    uv_mutex_t lock; /* for all below */
    uv_cond_t settled;
    struct scheduler_status status;
    uint64_t rounds_asked, rounds_settled;
    bool stopped;
};

/* What the busy workers of at least some priority use. */
struct load {
    size_t count;
    struct replica_id ids[MAX_WORKERS];
    struct scheduler_status used;
    bool behind_requests; /* the next task would fit, but for the memory that requests have */
};

static void measure_load(const struct scheduler *scheduler, int64_t least_priority,
                         struct load *out)
{
    out->count = 0;
    out->behind_requests = false;
    out->used = (struct scheduler_status){0};
    for (const struct worker *worker = scheduler->workers;
         worker < scheduler->workers + scheduler->worker_count; worker++) {
        if (!worker->busy || worker->priority < least_priority)
            continue;
        out->ids[out->count++] = worker->task.id;
        out->used.busy_threads += worker->task.threads;
        out->used.memory_used += worker->task.memory;
        out->used.speed += worker->task.speed;
    }
}

static bool has_threads(const struct scheduler *scheduler, const struct load *load,
                        const struct task *task)
{
    return load->used.busy_threads + task->threads <= scheduler->worker_count;
}

static bool fits(const struct scheduler *scheduler, const struct load *load,
                 const struct task *task)
{
    return has_threads(scheduler, load, task) &&
           load->used.memory_used + task->memory <= scheduler->settings->memory;
}

/* Frees the workers that have finished, and stops those whose jobs have left the queue.
 * Returns whether any of those is still at work. */
static bool review_workers(struct scheduler *scheduler)
{
    bool unsettled = false;
    for (struct worker *worker = scheduler->workers;
         worker < scheduler->workers + scheduler->worker_count; worker++) {
        if (worker->busy && !atomic_load(&worker->working)) {
            worker->busy = false;
            budget_release_task(scheduler->budget, worker->task.memory);
            scheduler->must_requeue = true;
        }
        if (worker->busy &&
            !store_is_active(scheduler->pool.store, worker->task.id.job, &worker->priority)) {
            atomic_store(&worker->abandon, true);
            atomic_store(&worker->stop, true);
            unsettled = true;
        }
    }
    return unsettled;
}

/* The task has its memory from the budget already. */
static bool start(struct scheduler *scheduler, const struct task *task)
{
    /* A job that was away, or is new, gets a head start of one turn and no more. */
    const double turn = fmax(task->turn, fmax(scheduler->latest_turn - TURN_LENGTH, FIRST_TURN));
    struct error error;
    if (!store_claim(scheduler->pool.store, task->id.job, turn, &error)) {
        budget_release_task(scheduler->budget, task->memory);
        return error.kind == ERROR_CONFLICT;
    }
    scheduler->latest_turn = fmax(scheduler->latest_turn, turn);
    struct worker *worker = scheduler->workers;
    while (worker->busy)
        worker++;
    assert(worker < scheduler->workers + scheduler->worker_count);
    worker->busy = true;
    worker->started = steady_seconds();
    worker->priority = task->priority;
    worker_assign(
        worker, task,
        slice_seconds(task->sites, task->seconds_so_far, scheduler->settings->checkpoint_seconds));
    return true;
}

/* Ends the least deserving slice, unless one is ending already. It must have a lower priority than
 * this, or the same and have run for `seconds`. */
static void make_way(struct scheduler *scheduler, int64_t priority, double seconds)
{
    const double due = steady_seconds() - seconds;
    struct worker *victim = NULL;
    for (struct worker *worker = scheduler->workers;
         worker < scheduler->workers + scheduler->worker_count; worker++) {
        if (worker->busy && atomic_load(&worker->stop))
            return;
        if (!worker->busy || worker->priority > priority ||
            (worker->priority == priority && worker->started > due))
            continue;
        if (!victim || worker->priority < victim->priority ||
            (worker->priority == victim->priority && worker->started < victim->started))
            victim = worker;
    }
    if (victim)
        atomic_store(&victim->stop, true);
}

/* A request that needs the jobs' memory is a newcomer to those of the lowest priority. */
static void make_way_for_request(struct scheduler *scheduler)
{
    int64_t lowest = INT64_MAX;
    for (size_t i = 0; i < scheduler->worker_count; i++)
        if (scheduler->workers[i].busy)
            lowest = MIN(lowest, scheduler->workers[i].priority);
    make_way(scheduler, lowest, NEWCOMER_WAIT);
}

/* Serves the head of the queue, and returns whether to look again. Smaller tasks do not overtake
 * one that is waiting for room, unless only higher priorities could give it that. */
static bool serve_next(struct scheduler *scheduler, struct load *load)
{
    struct task tasks[CANDIDATES];
    struct load above;
    struct error error;
    size_t count;
    measure_load(scheduler, INT64_MIN, load);
    if (!store_next_tasks(scheduler->pool.store, load->ids, load->count,
                          scheduler->settings->memory, tasks, CANDIDATES, &count, &error))
        return false;
    for (struct task *task = tasks; task < tasks + count; task++) {
        task->threads = MIN(task->threads, (uint32_t)scheduler->worker_count);
        if (fits(scheduler, load, task)) {
            load->behind_requests = !budget_reserve_task(scheduler->budget, task->memory);
            return !load->behind_requests && start(scheduler, task);
        }
        load->used.short_of_memory |= has_threads(scheduler, load, task);
        measure_load(scheduler, task->priority + 1, &above);
        if (fits(scheduler, &above, task)) {
            make_way(scheduler, task->priority, task->turn == 0 ? NEWCOMER_WAIT : TURN_LENGTH);
            break;
        }
    }
    return false;
}

static void dispatch(struct scheduler *scheduler)
{
    struct store *store = scheduler->pool.store;
    uv_mutex_lock(&scheduler->lock);
    const uint64_t round = scheduler->rounds_asked;
    uv_mutex_unlock(&scheduler->lock);

    const bool unsettled = review_workers(scheduler);
    struct load load;
    struct error error;
    while (serve_next(scheduler, &load))
        continue;
    load.used.short_of_memory |= load.behind_requests;
    if (!load.behind_requests)
        budget_withdraw_task(scheduler->budget);
    if (budget_usage(scheduler->budget).tasks_must_yield)
        make_way_for_request(scheduler);
    if (scheduler->must_requeue)
        scheduler->must_requeue = !store_requeue(store, load.ids, load.count, NULL, &error);

    uv_mutex_lock(&scheduler->lock);
    scheduler->status = load.used;
    scheduler->rounds_settled = unsettled ? scheduler->rounds_settled : round;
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
    struct error fault;
    if (atomic_load(&scheduler->pool.holding) == 0 && store_fault(scheduler->pool.store, &fault))
        store_probe(scheduler->pool.store);
    dispatch(scheduler);
}

struct scheduler *scheduler_start(uv_loop_t *loop, struct store *store, struct budget *budget,
                                  const struct settings *settings, struct error *error)
{
    struct scheduler *scheduler = allocate(1, sizeof *scheduler);
    scheduler->pool.store = store;
    scheduler->pool.isa = settings->isa;
    scheduler->pool.finished = &scheduler->wake;
    scheduler->settings = settings;
    scheduler->budget = budget;
    scheduler->workers = allocate((size_t)settings->workers, sizeof *scheduler->workers);
    scheduler->latest_turn = store_latest_turn(store);
    scheduler->must_requeue = !store_requeue(store, NULL, 0, "interrupted", error);
    scheduler->wake.data = scheduler->tick.data = scheduler;
    if (uv_mutex_init(&scheduler->lock) || uv_cond_init(&scheduler->settled) ||
        uv_async_init(loop, &scheduler->wake, on_wake) || uv_timer_init(loop, &scheduler->tick))
        abort();
    uv_timer_start(&scheduler->tick, on_tick, 0, TICK_MILLISECONDS);
    for (; scheduler->worker_count < (size_t)settings->workers; scheduler->worker_count++) {
        if (!worker_start(&scheduler->workers[scheduler->worker_count], &scheduler->pool, error)) {
            scheduler_stop(scheduler);
            uv_run(loop, UV_RUN_NOWAIT);
            scheduler_destroy(scheduler);
            return NULL;
        }
    }
    return scheduler;
}

void scheduler_stop(struct scheduler *scheduler)
{
    uv_mutex_lock(&scheduler->lock);
    scheduler->stopped = true;
    uv_cond_broadcast(&scheduler->settled);
    uv_mutex_unlock(&scheduler->lock);
    atomic_store(&scheduler->pool.closing, true);
    for (size_t i = 0; i < scheduler->worker_count; i++)
        atomic_store(&scheduler->workers[i].stop, true);
    for (size_t i = 0; i < scheduler->worker_count; i++)
        worker_join(&scheduler->workers[i]);
    struct error ignored;
    store_requeue(scheduler->pool.store, NULL, 0, "shutdown", &ignored);
    uv_close((uv_handle_t *)&scheduler->tick, NULL);
    uv_close((uv_handle_t *)&scheduler->wake, NULL);
}

void scheduler_destroy(struct scheduler *scheduler)
{
    uv_cond_destroy(&scheduler->settled);
    uv_mutex_destroy(&scheduler->lock);
    free(scheduler->workers);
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
    const double deadline = steady_seconds() + SETTLE_WAIT;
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
    status.site_sweeps = atomic_load(&scheduler->pool.site_sweeps);
    return status;
}
