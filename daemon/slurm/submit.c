/* The part of a round that submits job arrays. */
#include <stdlib.h>

#include "daemon/clock.h"
#include "daemon/slurm/round.h"
#include "daemon/slurm/spool.h"

enum {
    MAX_ARRAY = 1000,    /* Slurm's default limit */
    BASE_MEGABYTES = 48, /* the program itself, and a slice on its way into a file */
    DOUBT_POLLS = 6,
};

static bool is_backing_off(void *context, int64_t job)
{
    const struct slurm_site *site = context;
    for (size_t i = 0; i < site->backoff_count; i++)
        if (site->backoffs[i].job == job)
            return true;
    return false;
}

static void forget_backoffs(struct slurm_site *site)
{
    const double now = steady_seconds();
    size_t kept = 0;
    for (size_t i = 0; i < site->backoff_count; i++)
        if (site->backoffs[i].until > now)
            site->backoffs[kept++] = site->backoffs[i];
    site->backoff_count = kept;
}

/* In steps, so that lattices of similar size share an array. */
static uint64_t megabytes_for(const struct task *task)
{
    enum { STEP = 128 };
    return ((task->memory >> 20) + BASE_MEGABYTES + STEP) / STEP * STEP;
}

static bool submit_array(struct slurm_site *site, const struct task *tasks, size_t count, int lock,
                         struct error *error)
{
    const struct slurm_settings *settings = site->client.settings;
    int64_t batch, slurm_id = 0;
    if (!store_add_batch(site->store, tasks, count, &batch, error))
        return false;
    char *folder = spool_batch_folder(site->root, batch);
    const struct slurm_array array = {folder, count, tasks->threads, megabytes_for(tasks), lock};
    bool written = spool_write_batch(site->root, site->store, batch, tasks, count,
                                     settings->slice_seconds, error);
    bool sent = written && slurm_submit(&site->client, &array, &slurm_id, error);
    free(folder);
    if (sent)
        return store_confirm_batch(site->store, batch, slurm_id, error);
    if (written && error->kind == ERROR_CONFLICT) {
        site->doubt_until = steady_seconds() + DOUBT_POLLS * settings->poll_seconds;
        return false;
    }
    /* Slurm has nothing. A refusal counts against the jobs, and a full spool does not. */
    const enum attempt attempt =
        written || error->kind == ERROR_DAMAGED ? ATTEMPT_FAILED : ATTEMPT_VOID;
    for (size_t i = 0; i < count; i++) {
        const struct placement placement = {
            .id = tasks[i].id, .batch = batch, .position = (int64_t)i};
        struct error later;
        slurm_end_attempt(site, &placement, attempt, error->message, &later);
    }
    return false;
}

/* Moves the tasks that ask for the same as the first to the front, and returns their number. */
static size_t gather_alike(struct task *tasks, size_t count)
{
    size_t alike = 1;
    for (size_t i = 1; i < count && alike < MAX_ARRAY; i++) {
        if (tasks[i].threads != tasks->threads || megabytes_for(&tasks[i]) != megabytes_for(tasks))
            continue;
        const struct task other = tasks[alike];
        tasks[alike++] = tasks[i];
        tasks[i] = other;
    }
    return alike;
}

bool slurm_submit_waiting(struct slurm_site *site, size_t room, int lock, size_t *submitted,
                          struct error *error)
{
    struct task *tasks;
    size_t count;
    forget_backoffs(site);
    bool ok = store_unplaced(site->store, room, is_backing_off, site, &tasks, &count, error);
    for (size_t first = 0, alike; ok && first < count; first += alike) {
        alike = gather_alike(tasks + first, count - first);
        ok = submit_array(site, tasks + first, alike, lock, error);
        *submitted += ok ? alike : 0;
    }
    free(tasks);
    return ok;
}
