#include "daemon/dispatcher.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "daemon/slice.h"
#include "engine/base/memory.h"

enum { CANDIDATES = 16 };

/* In seconds. */
#define NEWCOMER_WAIT 1.0 /* a slice this old gives way to a job that has never run */
#define TURN_LENGTH 10.0  /* and one this old, to any equal */

/* What the busy workers of at least some priority use. */
struct load {
    size_t count;
    struct replica_id ids[MAX_WORKERS];
    struct scheduler_status used;
    bool behind_requests; /* the next task would fit, but for the memory that requests have */
};

static void measure_load(const struct dispatcher *dispatcher, int64_t least_priority,
                         struct load *out)
{
    out->count = 0;
    out->behind_requests = false;
    out->used = (struct scheduler_status){0};
    for (const struct worker *worker = dispatcher->workers;
         worker < dispatcher->workers + dispatcher->worker_count; worker++) {
        if (!worker->busy || worker->priority < least_priority)
            continue;
        out->ids[out->count++] = worker->task.id;
        out->used.busy_threads += worker->task.threads;
        out->used.memory_used += worker->task.memory;
        out->used.speed += worker->task.speed;
    }
}

static bool has_threads(const struct dispatcher *dispatcher, const struct load *load,
                        const struct task *task)
{
    return load->used.busy_threads + task->threads <= dispatcher->worker_count;
}

static bool fits(const struct dispatcher *dispatcher, const struct load *load,
                 const struct task *task)
{
    return has_threads(dispatcher, load, task) &&
           load->used.memory_used + task->memory <= dispatcher->settings->memory;
}

/* Frees the workers that have finished, and stops those whose jobs have left the queue.
 * Returns whether any of those is still at work. */
static bool review_workers(struct dispatcher *dispatcher)
{
    bool unsettled = false;
    for (struct worker *worker = dispatcher->workers;
         worker < dispatcher->workers + dispatcher->worker_count; worker++) {
        if (worker->busy && !atomic_load(&worker->working)) {
            worker->busy = false;
            budget_release_task(dispatcher->budget, worker->task.memory);
            dispatcher->must_requeue = true;
        }
        if (worker->busy &&
            !store_is_active(dispatcher->pool.store, worker->task.id.job, &worker->priority)) {
            atomic_store(&worker->abandon, true);
            atomic_store(&worker->stop, true);
            unsettled = true;
        }
    }
    return unsettled;
}

/* The task has its memory from the budget already. */
static bool start(struct dispatcher *dispatcher, const struct task *task)
{
    /* A job that was away, or is new, gets a head start of one turn and no more. */
    const double turn = fmax(task->turn, fmax(dispatcher->latest_turn - TURN_LENGTH, FIRST_TURN));
    struct error error;
    if (!store_claim(dispatcher->pool.store, task->id.job, turn, &error)) {
        budget_release_task(dispatcher->budget, task->memory);
        return error.kind == ERROR_CONFLICT;
    }
    dispatcher->latest_turn = fmax(dispatcher->latest_turn, turn);
    struct worker *worker = dispatcher->workers;
    while (worker->busy)
        worker++;
    assert(worker < dispatcher->workers + dispatcher->worker_count);
    worker->busy = true;
    worker->started = steady_seconds();
    worker->priority = task->priority;
    worker_assign(
        worker, task,
        slice_seconds(task->sites, task->seconds_so_far, dispatcher->settings->checkpoint_seconds));
    return true;
}

/* Ends the least deserving slice, unless one is ending already. It must have a lower priority than
 * this, or the same and have run for `seconds`. */
static void make_way(struct dispatcher *dispatcher, int64_t priority, double seconds)
{
    const double due = steady_seconds() - seconds;
    struct worker *victim = NULL;
    for (struct worker *worker = dispatcher->workers;
         worker < dispatcher->workers + dispatcher->worker_count; worker++) {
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
static void make_way_for_request(struct dispatcher *dispatcher)
{
    int64_t lowest = INT64_MAX;
    for (size_t i = 0; i < dispatcher->worker_count; i++)
        if (dispatcher->workers[i].busy)
            lowest = MIN(lowest, dispatcher->workers[i].priority);
    make_way(dispatcher, lowest, NEWCOMER_WAIT);
}

/* Serves the head of the queue, and returns whether to look again. Smaller tasks do not overtake
 * one that is waiting for room, unless only higher priorities could give it that. */
static bool serve_next(struct dispatcher *dispatcher, struct load *load)
{
    struct task tasks[CANDIDATES];
    struct load above;
    struct error error;
    size_t count;
    measure_load(dispatcher, INT64_MIN, load);
    if (!store_next_tasks(dispatcher->pool.store, load->ids, load->count,
                          dispatcher->settings->memory, tasks, CANDIDATES, &count, &error))
        return false;
    for (struct task *task = tasks; task < tasks + count; task++) {
        task->threads = MIN(task->threads, (uint32_t)dispatcher->worker_count);
        if (fits(dispatcher, load, task)) {
            load->behind_requests = !budget_reserve_task(dispatcher->budget, task->memory);
            return !load->behind_requests && start(dispatcher, task);
        }
        load->used.short_of_memory |= has_threads(dispatcher, load, task);
        measure_load(dispatcher, task->priority + 1, &above);
        if (fits(dispatcher, &above, task)) {
            make_way(dispatcher, task->priority, task->turn == 0 ? NEWCOMER_WAIT : TURN_LENGTH);
            break;
        }
    }
    return false;
}

bool dispatcher_serve(struct dispatcher *dispatcher, struct scheduler_status *status)
{
    const bool unsettled = review_workers(dispatcher);
    struct load load;
    struct error error;
    while (serve_next(dispatcher, &load))
        continue;
    load.used.short_of_memory |= load.behind_requests;
    if (!load.behind_requests)
        budget_withdraw_task(dispatcher->budget);
    if (budget_usage(dispatcher->budget).tasks_must_yield)
        make_way_for_request(dispatcher);
    if (dispatcher->must_requeue)
        dispatcher->must_requeue =
            !store_requeue(dispatcher->pool.store, load.ids, load.count, NULL, &error);
    *status = load.used;
    return !unsettled;
}

bool dispatcher_start(struct dispatcher *dispatcher, struct error *error)
{
    struct store *store = dispatcher->pool.store;
    const size_t wanted = (size_t)dispatcher->settings->workers;
    assert(wanted <= MAX_WORKERS);
    dispatcher->workers = allocate(wanted, sizeof *dispatcher->workers);
    dispatcher->latest_turn = store_latest_turn(store);
    dispatcher->must_requeue = !store_requeue(store, NULL, 0, "interrupted", error);
    for (; dispatcher->worker_count < wanted; dispatcher->worker_count++)
        if (!worker_start(&dispatcher->workers[dispatcher->worker_count], &dispatcher->pool, error))
            return false;
    return true;
}

void dispatcher_stop(struct dispatcher *dispatcher)
{
    atomic_store(&dispatcher->pool.closing, true);
    for (size_t i = 0; i < dispatcher->worker_count; i++)
        atomic_store(&dispatcher->workers[i].stop, true);
    for (size_t i = 0; i < dispatcher->worker_count; i++)
        worker_join(&dispatcher->workers[i]);
    struct error ignored;
    store_requeue(dispatcher->pool.store, NULL, 0, "shutdown", &ignored);
    free(dispatcher->workers);
    dispatcher->workers = NULL;
    dispatcher->worker_count = 0;
}
