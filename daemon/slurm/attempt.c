#include "daemon/slurm/attempt.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/slurm/spool.h"
#include "daemon/store/lifecycle.h"
#include "engine/base/memory.h"

enum { MAX_FAILURES = 5, MAX_DOUBLINGS = 4 };

struct backoff {
    int64_t job;
    int64_t doublings;    /* of the poll interval; 0 once the job has made progress */
    double until;         /* on the steady clock */
    struct error trouble; /* the cluster's, or ERROR_NONE */
};

static struct backoff *find(const struct slurm_site *site, int64_t job)
{
    struct backoff *all = (void *)site->backoffs.bytes;
    for (size_t i = 0; i < site->backoffs.size / sizeof *all; i++)
        if (all[i].job == job)
            return &all[i];
    return NULL;
}

static struct backoff *back_off(struct slurm_site *site, int64_t job, int64_t failures)
{
    if (!find(site, job))
        buffer_append(&site->backoffs, &(struct backoff){.job = job}, sizeof(struct backoff));
    struct backoff *backoff = find(site, job);
    const double now = steady_seconds();
    /* Replicas that end together count as one. */
    if (backoff->until <= now) {
        backoff->doublings = MIN(MAX(backoff->doublings + 1, failures), MAX_DOUBLINGS);
        backoff->until = now + site->client.settings->poll_seconds * (1 << backoff->doublings);
    }
    return backoff;
}

bool attempt_end(struct slurm_site *site, const struct placement *placement, enum attempt attempt,
                 const char *cause, struct error *error)
{
    const struct replica_id id = placement->id;
    int64_t failures;
    spool_remove(site->root, placement);
    if (!store_end_placement(site->store, placement, attempt, &failures, error))
        return false;
    if (attempt != ATTEMPT_FAILED && attempt != ATTEMPT_INTERRUPTED)
        return true;
    assert(cause);
    if (failures >= MAX_FAILURES) {
        char message[1024];
        snprintf(message, sizeof message, "replica %u made no progress in %d attempts on Slurm: %s",
                 id.replica, MAX_FAILURES, cause);
        return store_fail_job(site->store, id.job, message, error);
    }
    struct error trouble;
    error_set(&trouble, ERROR_SYSTEM, NULL, "job %" PRId64 ", replica %u made no progress: %s",
              id.job, id.replica, cause);
    log_line("%s", trouble.message);
    struct backoff *backoff = back_off(site, id.job, failures);
    if (attempt == ATTEMPT_INTERRUPTED)
        backoff->trouble = trouble;
    return true;
}

bool backoff_applies(const struct slurm_site *site, int64_t job, double time)
{
    const struct backoff *backoff = find(site, job);
    return backoff && backoff->until > time;
}

void backoff_note_progress(struct slurm_site *site, int64_t job)
{
    struct backoff *backoff = find(site, job);
    if (backoff)
        *backoff = (struct backoff){.job = job, .until = backoff->until};
}

void backoff_review(struct slurm_site *site, struct slurm_status *status)
{
    struct backoff *all = (void *)site->backoffs.bytes;
    size_t kept = 0;
    for (size_t i = 0; i < site->backoffs.size / sizeof *all; i++) {
        if ((all[i].doublings == 0 && all[i].until <= steady_seconds()) ||
            !store_is_active(site->store, all[i].job, &(int64_t){0}))
            continue;
        slurm_note_fault(status, &all[i].trouble);
        all[kept++] = all[i];
    }
    site->backoffs.size = kept * sizeof *all;
}
