/* A site's limits on submitted jobs are not asked for, since they depend on what else its users
 * have queued, and a plugin may add any rule. Instead a refused array is tried again at half its
 * length, down to one replica, and the length doubles again with each array that is taken. */
#include "daemon/slurm/submit.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/clock.h"
#include "daemon/files.h"
#include "daemon/slurm/attempt.h"
#include "daemon/slurm/obstacle.h"
#include "daemon/slurm/spool.h"
#include "daemon/store/lifecycle.h"
#include "engine/base/memory.h"

enum { DOUBT_POLLS = 6 };

/* One round's submissions. */
struct submitter {
    struct slurm_site *site;
    struct slurm_status *status;
    int lock;
    size_t room;
    bool is_probing; /* it submits only probes, which need no room */
    double started;  /* a job that backs off after this waits at least for the next round */
};

static struct shape *shape_for(struct slurm_site *site, const struct task *task)
{
    return shape_of(site, task->threads, task->memory);
}

static bool must_wait(void *context, const struct task *task)
{
    const struct submitter *submitter = context;
    const struct shape *shape = shape_for(submitter->site, task);
    return backoff_applies(submitter->site, task->id.job, submitter->started) || shape->exhausted ||
           shape_is_blocked(shape) != submitter->is_probing || shape->obstacle.probe;
}

/* Takes back a batch that Slurm does not have. */
static bool withdraw(struct slurm_site *site, int64_t batch, struct error *error)
{
    char *folder = spool_batch_folder(site->root, batch);
    folder_remove(folder);
    free(folder);
    return store_remove_batch(site->store, batch, error);
}

/* Deals with a job whose task could not be made, so that the rest of its array goes without it. */
static bool set_aside(struct slurm_site *site, const struct placement *placement,
                      const struct error *cause, struct error *error)
{
    if (cause->kind == ERROR_DAMAGED)
        return store_fail_job(site->store, placement->id.job, cause->message, error);
    return attempt_end(site, placement, ATTEMPT_INTERRUPTED, cause->message, error);
}

static bool is_own_fault(enum refusal refusal, const struct shape *shape)
{
    return refusal == REFUSAL_TOO_LARGE ||
           (refusal == REFUSAL_NO_SUCH_NODE && !shape_is_smallest(shape));
}

/* Changes what the next array of this shape looks like, or sets the shape aside if nothing is left
 * to try. */
static void adapt(struct slurm_site *site, struct shape *shape, size_t count, enum refusal refusal)
{
    if (refusal == REFUSAL_MEMORY_PER_CPU) {
        assert(site->client.memory == SLURM_MEMORY_PER_JOB);
        site->client.memory = SLURM_MEMORY_PER_CPU;
        return;
    }
    const bool too_long = refusal == REFUSAL_ARRAY_LENGTH && site->max_array > 0;
    if (too_long)
        site->max_array = count - 1;
    shape->refused = true;
    shape->exhausted = count == 1 && !too_long;
    shape->length = MAX(count / 2, 1);
}

/* Returns whether the round may go on submitting; if not, *error says why. */
static bool handle_refusal(struct submitter *submitter, const struct task *tasks, size_t count,
                           int64_t batch, enum refusal refusal, struct error *error)
{
    struct slurm_site *site = submitter->site;
    struct shape *shape = shape_for(site, tasks);
    const struct error said = *error;
    if (refusal == REFUSAL_UNANSWERED) {
        site->doubt_until = steady_seconds() + DOUBT_POLLS * site->client.settings->poll_seconds;
        site->doubt = said;
        shape->length = MAX(count / 2, 1);
        return false;
    }
    if (is_own_fault(refusal, shape)) {
        bool ok = true;
        for (size_t i = 0; ok && i < count; i++)
            ok = attempt_end(site, &(struct placement){tasks[i].id, batch, .position = (int64_t)i},
                             ATTEMPT_FAILED, said.message, error);
        return ok;
    }
    if (!withdraw(site, batch, error) || refusal == REFUSAL_UNREACHED)
        return false;
    adapt(site, shape, count, refusal);
    if (!shape->exhausted)
        return true;
    /* The settings may have changed since the obstacle was found, so this explains it better. */
    if (shape_is_blocked(shape) && !shape->unwelcome)
        shape->obstacle.cause = said;
    shape->unwelcome = true;
    slurm_note_fault(submitter->status, &said);
    return true;
}

/* The tasks all have one shape. Returns whether the round may go on submitting. */
static bool submit_array(struct submitter *submitter, const struct task *tasks, size_t count,
                         struct error *error)
{
    struct slurm_site *site = submitter->site;
    struct shape *shape = shape_for(site, tasks);
    int64_t batch;
    size_t culprit;
    if (!store_add_batch(site->store, tasks, count, &batch, error))
        return false;
    if (!spool_write_batch(site->root, site->store, batch, tasks, count,
                           site->client.settings->slice_seconds, &culprit, error) ||
        !spool_write_clusters(site->root, batch, site->client.clusters, error)) {
        const struct error cause = *error;
        return withdraw(site, batch, error) && culprit < count &&
               set_aside(site, &(struct placement){tasks[culprit].id, .batch = batch}, &cause,
                         error);
    }
    char *folder = spool_batch_folder(site->root, batch);
    const struct slurm_array array = {folder, site->max_array > 0 ? count : 0, shape->threads,
                                      shape->megabytes, submitter->lock};
    struct slurm_job receipt;
    enum refusal refusal;
    const bool taken = slurm_submit(&site->client, &array, &receipt, &refusal, error);
    free(folder);
    if (!taken)
        return handle_refusal(submitter, tasks, count, batch, refusal, error);
    if (submitter->is_probing)
        obstacle_set_probe(site, shape, batch);
    else
        submitter->room -= count;
    shape->unwelcome = false;
    submitter->status->placed += count;
    if (!shape->refused)
        shape->length = MIN(2 * shape->length, SLURM_MAX_ARRAY);
    return (strcmp(receipt.cluster, site->client.clusters) == 0 ||
            spool_write_clusters(site->root, batch, receipt.cluster, error)) &&
           store_confirm_batch(site->store, batch, receipt.slurm_id, error);
}

/* Moves the tasks that can go with the first to the front, and returns their number. An array has
 * one priority, or its tail would stand before more urgent tasks of other shapes. */
static size_t gather_array(struct slurm_site *site, struct task *tasks, size_t count)
{
    const struct shape *shape = shape_for(site, tasks); /* must_wait has seen every task's shape */
    const size_t most = MIN(shape->length, site->max_array);
    size_t gathered = 1;
    for (size_t i = 1; i < count && gathered < most; i++)
        if (shape_for(site, &tasks[i]) == shape && tasks[i].priority == tasks->priority)
            tasks[gathered++] = tasks[i];
    return gathered;
}

static bool submit_all(struct submitter *submitter, struct error *error)
{
    struct slurm_site *site = submitter->site;
    bool ok = true;
    /* Each pass places a replica, sets a job aside, or shortens or exhausts a shape. */
    for (size_t count = 1; ok && count > 0;) {
        const size_t most = submitter->is_probing ? 1 : submitter->room;
        struct task *tasks;
        ok = store_unplaced(site->store, most, must_wait, submitter, &tasks, &count, error);
        assert(count <= most);
        if (ok && count > 0)
            ok = submit_array(submitter, tasks, gather_array(site, tasks, count), error);
        free(tasks);
    }
    return ok;
}

size_t slurm_submit_waiting(struct slurm_site *site, size_t room, int lock,
                            struct slurm_status *status)
{
    struct submitter submitter = {site, status, lock, room, .started = steady_seconds()};
    size_t count;
    struct shape *shapes = shapes_of(site, &count);
    for (size_t i = 0; i < count; i++) {
        shapes[i].refused = shapes[i].exhausted = false;
        submitter.is_probing |= shape_is_blocked(&shapes[i]) && !shapes[i].obstacle.probe;
    }
    struct error error;
    const bool ok = !submitter.is_probing || submit_all(&submitter, &error);
    submitter.is_probing = false;
    if (!ok || !submit_all(&submitter, &error))
        slurm_note_fault(status, &error);
    return submitter.room;
}

static bool lacks_more_than_room(void *context, const struct task *task)
{
    const struct submitter *submitter = context;
    return must_wait(context, task) || shape_for(submitter->site, task)->unwelcome;
}

bool slurm_next_in_line(struct slurm_site *site, size_t limit, struct task **out, size_t *count,
                        struct error *error)
{
    struct submitter submitter = {site, .started = steady_seconds()};
    return store_unplaced(site->store, limit, lacks_more_than_room, &submitter, out, count, error);
}
