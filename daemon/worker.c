#include "daemon/worker.h"

#include <assert.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "daemon/errand.h"
#include "daemon/slice.h"
#include "daemon/store/lifecycle.h"
#include "engine/base/memory.h"

enum { RETRY_MILLISECONDS = 250, MOST_SPAN_BYTES = 2 << 20 };

/* A span of short replicas may take this long, however short each one's slice is to be. */
#define LEAST_SPAN_SECONDS 0.5

/* Waits a moment, and returns whether to try again what failed for the disk's sake. */
static bool should_retry(struct worker_pool *pool, const struct error *error)
{
    if (error->kind != ERROR_STORAGE || atomic_load(&pool->closing))
        return false;
    uv_sleep(RETRY_MILLISECONDS);
    return true;
}

/* Slices on their way into the store, each of another replica. */
struct saving {
    struct worker *worker;
    struct errand errand;
    size_t count;
    uint32_t replicas[MAX_SPAN];
    struct slice slices[MAX_SPAN];
    struct error *error;
    bool ok;
};

static void save(void *argument)
{
    struct saving *saving = argument;
    struct worker *worker = saving->worker;
    struct worker_pool *pool = worker->pool;
    current_errand = &saving->errand;
    atomic_fetch_add(&pool->holding, 1);
    do
        saving->ok = store_commit_slices(pool->store, worker->task.id.job, saving->replicas,
                                         saving->slices, saving->count, saving->error);
    while (!saving->ok && !atomic_load(&worker->abandon) && should_retry(pool, saving->error));
    atomic_fetch_sub(&pool->holding, 1);
    for (const struct slice *slice = saving->slices;
         saving->ok && slice < saving->slices + saving->count; slice++)
        atomic_fetch_add(&pool->site_sweeps,
                         (slice->checkpoint.sweeps - slice->from_sweeps) * worker->task.sites);
}

static void release_slices(struct saving *saving)
{
    while (saving->count > 0)
        slice_release(&saving->slices[--saving->count]);
}

/* Saves the slices. A small lattice fills one several times a second, so the rest of the task's
 * time goes to further slices, each run while another thread waits for the disk to take
 * the last. */
static bool save_and_go_on(struct saving *saving, struct slice_setup *setup)
{
    uv_thread_t saver;
    while (saving->slices[saving->count - 1].is_full &&
           uv_thread_create(&saver, save, saving) == 0) {
        const struct slice *last = &saving->slices[saving->count - 1];
        struct slice next;
        struct error error;
        setup->seconds -= last->seconds;
        const bool ran = slice_run(setup, &last->checkpoint, &next, &error);
        uv_thread_join(&saver);
        release_slices(saving);
        saving->replicas[0] = setup->replica;
        saving->slices[saving->count++] = next;
        if (saving->ok && !ran)
            *saving->error = error;
        if (!saving->ok || !ran)
            return false;
    }
    save(saving);
    return saving->ok;
}

static size_t bytes_of(const struct slice *slice)
{
    size_t bytes = slice->checkpoint.summary.size + slice->checkpoint.state.size +
                   slice->snapshots.record.size;
    for (size_t i = 0; i < slice->chunk_count; i++)
        bytes += slice->chunks[i].record.size;
    return bytes;
}

/* Runs one replica after another, for as long as each is completed and there is time and room.
 * setup->replica is left at the last that ran, or the one that failed, and *spec is its job's. */
static bool run_span(struct saving *saving, struct slice_setup *setup, struct job_spec *spec)
{
    struct worker *worker = saving->worker;
    const double deadline = steady_seconds() + MAX(worker->seconds, LEAST_SPAN_SECONDS);
    assert(worker->task.end - worker->task.id.replica <= MAX_SPAN);
    size_t bytes = 0;
    for (struct replica_id id = worker->task.id; id.replica < worker->task.end; id.replica++) {
        struct checkpoint from;
        job_spec_release(spec);
        saving->errand.replica = setup->replica = id.replica;
        if (!store_load_checkpoint(worker->pool->store, id, spec, &from, saving->error))
            return false;
        if (from.sweeps >= job_spec_end(spec)) {
            checkpoint_release(&from);
            continue;
        }
        struct slice *slice = &saving->slices[saving->count];
        const bool ok = slice_run(setup, &from, slice, saving->error);
        checkpoint_release(&from);
        if (!ok)
            return false;
        saving->replicas[saving->count++] = id.replica;
        bytes += bytes_of(slice);
        if (slice->checkpoint.sweeps < job_spec_end(spec) || bytes > MOST_SPAN_BYTES ||
            atomic_load(&worker->stop) || steady_seconds() > deadline)
            break;
    }
    return true;
}

/* On failure, *replica is the one at fault. */
static bool run_task(struct worker *worker, uint32_t *replica, struct error *error)
{
    struct job_spec spec = {0};
    struct slice_setup setup = {
        &spec, 0, worker->pool->isa, worker->task.threads, worker->seconds, &worker->stop};
    struct saving saving = {.worker = worker, .error = error};
    errand_begin(&saving.errand, WORK_SLICE, (struct resource){KIND_JOB, worker->task.id.job});
    const bool ok =
        run_span(&saving, &setup, &spec) && (saving.count == 0 || save_and_go_on(&saving, &setup));
    *replica = setup.replica;
    release_slices(&saving);
    job_spec_release(&spec);
    errand_end(&saving.errand);
    return ok;
}

static void work(void *argument)
{
    struct worker *worker = argument;
    struct worker_pool *pool = worker->pool;
    for (uv_sem_wait(&worker->assigned); atomic_load(&worker->working);
         uv_sem_wait(&worker->assigned)) {
        struct error error, unsaved;
        uint32_t replica;
        bool ok = run_task(worker, &replica, &error);
        /* Any other error leaves the job as it was: the disk may recover, or the job is gone. */
        if (!ok && (error.kind == ERROR_DAMAGED || error.kind == ERROR_SYSTEM)) {
            error_set(&error, error.kind, NULL, "replica %u: %s", replica, error.message);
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
