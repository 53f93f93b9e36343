#include "daemon/worker.h"

#include <assert.h>
#include <stdlib.h>

#include "daemon/slice.h"
#include "daemon/store/lifecycle.h"

enum { RETRY_MILLISECONDS = 250 };

/* Waits a moment, and returns whether to try again what failed for the disk's sake. */
static bool should_retry(struct worker_pool *pool, const struct error *error)
{
    if (error->kind != ERROR_STORAGE || atomic_load(&pool->closing))
        return false;
    uv_sleep(RETRY_MILLISECONDS);
    return true;
}

/* A slice on its way into the store. */
struct saving {
    struct worker *worker;
    struct slice slice;
    struct error *error;
    bool ok;
};

static void save(void *argument)
{
    struct saving *saving = argument;
    struct worker *worker = saving->worker;
    struct worker_pool *pool = worker->pool;
    const struct slice *slice = &saving->slice;
    atomic_fetch_add(&pool->holding, 1);
    do
        saving->ok = store_commit_slice(pool->store, worker->task.id, slice, saving->error);
    while (!saving->ok && !atomic_load(&worker->abandon) && should_retry(pool, saving->error));
    atomic_fetch_sub(&pool->holding, 1);
    if (saving->ok)
        atomic_fetch_add(&pool->site_sweeps,
                         (slice->checkpoint.sweeps - slice->from_sweeps) * worker->task.sites);
}

/* Saves a slice. A small lattice fills one several times a second, so the rest of the task's time
 * goes to further slices, each run while another thread waits for the disk to take the last. */
static bool save_and_go_on(struct saving *saving, struct slice_setup *setup)
{
    uv_thread_t saver;
    while (saving->slice.is_full && uv_thread_create(&saver, save, saving) == 0) {
        struct slice next;
        struct error error;
        setup->seconds -= saving->slice.seconds;
        const bool ran = slice_run(setup, &saving->slice.checkpoint, &next, &error);
        uv_thread_join(&saver);
        slice_release(&saving->slice);
        saving->slice = next;
        if (saving->ok && !ran)
            *saving->error = error;
        if (!saving->ok || !ran)
            return false;
    }
    save(saving);
    return saving->ok;
}

static bool run_task(struct worker *worker, struct error *error)
{
    struct worker_pool *pool = worker->pool;
    struct job_spec spec;
    struct checkpoint from;
    if (!store_load_checkpoint(pool->store, worker->task.id, &spec, &from, error))
        return false;
    struct slice_setup setup = {&spec,           worker->task.id.replica,
                                pool->isa,       worker->task.threads,
                                worker->seconds, &worker->stop};
    struct saving saving = {.worker = worker, .error = error};
    bool ok = slice_run(&setup, &from, &saving.slice, error);
    checkpoint_release(&from);
    ok = ok && save_and_go_on(&saving, &setup);
    slice_release(&saving.slice);
    job_spec_release(&spec);
    return ok;
}

static void work(void *argument)
{
    struct worker *worker = argument;
    struct worker_pool *pool = worker->pool;
    for (uv_sem_wait(&worker->assigned); atomic_load(&worker->working);
         uv_sem_wait(&worker->assigned)) {
        struct error error, unsaved;
        bool ok = run_task(worker, &error);
        /* Any other error leaves the job as it was: the disk may recover, or the job is gone. */
        if (!ok && (error.kind == ERROR_DAMAGED || error.kind == ERROR_SYSTEM)) {
            error_set(&error, error.kind, NULL, "replica %u: %s", worker->task.id.replica,
                      error.message);
            if (!store_fail_job(pool->store, worker->task.id.job, error.message, &unsaved))
                error.kind = ERROR_STORAGE;
        }
        if (!ok)
            should_retry(pool, &error);
        atomic_store(&worker->working, false);
        uv_async_send(pool->finished);
    }
}

bool worker_start(struct worker *worker, struct worker_pool *pool, struct error *error)
{
    worker->pool = pool;
    if (uv_sem_init(&worker->assigned, 0) != 0)
        abort();
    int status = uv_thread_create(&worker->thread, work, worker);
    return status == 0 ||
           FAIL(error, ERROR_SYSTEM, "cannot start a worker: %s", uv_strerror(status));
}

void worker_assign(struct worker *worker, const struct task *task, double seconds)
{
    assert(!atomic_load(&worker->working));
    worker->task = *task;
    worker->seconds = seconds;
    atomic_store(&worker->stop, false);
    atomic_store(&worker->abandon, false);
    atomic_store(&worker->working, true);
    uv_sem_post(&worker->assigned);
}

void worker_join(struct worker *worker)
{
    uv_sem_post(&worker->assigned);
    uv_thread_join(&worker->thread);
    uv_sem_destroy(&worker->assigned);
}
