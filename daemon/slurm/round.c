#include "daemon/slurm/round.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/slurm/spool.h"
#include "daemon/store/lifecycle.h"
#include "engine/base/memory.h"

enum { MAX_FAILURES = 5 };

struct round {
    struct slurm_site *site;
    struct slurm_status *status;
    bool has_answer; /* from Slurm */
    size_t job_count;
    struct slurm_job *jobs;
    struct buffer unwanted; /* of struct slurm_job */
    struct buffer running;  /* the ids of our jobs */
};

bool slurm_end_attempt(struct slurm_site *site, const struct placement *placement,
                       enum attempt attempt, const char *cause, struct error *error)
{
    int64_t failures;
    spool_remove(site->root, placement);
    if (!store_end_placement(site->store, placement, attempt, &failures, error))
        return false;
    if (failures >= MAX_FAILURES) {
        char message[1024];
        snprintf(message, sizeof message, "replica %u made no progress in %d attempts on Slurm: %s",
                 placement->id.replica, MAX_FAILURES, cause);
        return store_fail_job(site->store, placement->id.job, message, error);
    }
    if (failures > 0) {
        log_line("job %" PRId64 ", replica %u made no progress on Slurm: %s", placement->id.job,
                 placement->id.replica, cause);
        double delay = site->client.settings->poll_seconds * (1 << failures);
        site->backoffs =
            reallocate(site->backoffs, site->backoff_count + 1, sizeof *site->backoffs);
        site->backoffs[site->backoff_count++] =
            (struct backoff){placement->id.job, steady_seconds() + delay};
    }
    return true;
}

/* `job` is NULL if Slurm has forgotten it, and `damage` unless a slice was refused. */
static bool conclude(struct slurm_site *site, const struct placement *placement,
                     const struct slurm_job *job, const char *damage, struct error *error)
{
    enum attempt attempt =
        placement->wanted && (job || placement->slurm_id) ? ATTEMPT_FAILED : ATTEMPT_VOID;
    if (placement->sweeps > placement->from_sweeps)
        attempt = ATTEMPT_PROGRESSED;
    if (damage)
        log_line("job %" PRId64 ", replica %u: %s", placement->id.job, placement->id.replica,
                 damage);
    char log[300], cause[800];
    spool_log_tail(site->root, placement, log, sizeof log);
    snprintf(cause, sizeof cause,
             "%.200s%sSlurm job %" PRId64 "_%" PRId64 " ended as %s (%s); its log ends: %s",
             damage ? damage : "", damage ? "; " : "", job ? job->slurm_id : placement->slurm_id,
             placement->position, job ? job->state : "unknown",
             job ? job->reason : "no longer listed", *log ? log : "(empty)");
    return slurm_end_attempt(site, placement, attempt, cause, error);
}

static void watch(struct round *round, const struct placement *placement,
                  const struct slurm_job *job, bool wanted)
{
    round->status->placed++;
    const bool pending = strcmp(job->state, "PENDING") == 0;
    round->status->running += !pending;
    if (pending)
        snprintf(round->status->reason, sizeof round->status->reason, "%s", job->reason);
    else
        buffer_append(&round->running, &placement->id.job, sizeof placement->id.job);
    if (!wanted && strcmp(job->state, "COMPLETING") != 0)
        buffer_append(&round->unwanted, job, sizeof *job);
}

/* Slurm was asked before the folder is read, so a job that had ended has left all its slices. */
static bool follow(struct round *round, struct placement *placement, struct error *error)
{
    struct slurm_site *site = round->site;
    const bool damaged =
        placement->exists && !spool_collect(site->root, site->store, placement, error);
    if (damaged && error->kind != ERROR_DAMAGED)
        return false;
    const struct slurm_job *job = slurm_find(round->jobs, round->job_count, placement->batch,
                                             placement->position, placement->slurm_id);
    const struct error damage = damaged ? *error : (struct error){0};
    if (job && !placement->slurm_id &&
        !store_confirm_batch(site->store, placement->batch, job->slurm_id, error))
        return false;
    if (job && !slurm_job_has_ended(job))
        watch(round, placement, job, placement->wanted && !damaged);
    else if (round->has_answer &&
             (job || placement->slurm_id || steady_seconds() > site->doubt_until))
        return conclude(site, placement, job, damaged ? damage.message : NULL, error);
    else
        round->status->placed++;
    return true;
}

static bool follow_all(struct round *round, struct error *error)
{
    struct slurm_site *site = round->site;
    struct placement *placements;
    size_t count;
    struct error silence;
    bool ok = store_placements(site->store, &placements, &count, error);
    round->has_answer =
        ok && (count == 0 || slurm_list(&site->client, &round->jobs, &round->job_count, &silence));
    for (size_t i = 0; ok && i < count; i++)
        ok = follow(round, &placements[i], error);
    free(placements);
    if (ok && !round->has_answer)
        *error = silence;
    return ok && round->has_answer;
}

static int take_lock(struct slurm_site *site, struct error *error)
{
    int lock = open(site->lock_path, O_RDONLY | O_CREAT | O_CLOEXEC, 0600);
    if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0)
        return lock;
    error_set(error, ERROR_CONFLICT, NULL, "%s",
              errno == EWOULDBLOCK ? "an sbatch from before the restart is still running"
                                   : strerror(errno));
    if (lock >= 0)
        close(lock);
    return -1;
}

void slurm_round(struct slurm_site *site, struct slurm_status *out)
{
    *out = (struct slurm_status){0};
    struct round round = {.site = site, .status = out};
    struct error *error = &out->fault;
    const int lock = take_lock(site, error);
    const size_t most = (size_t)site->client.settings->max_jobs;
    bool ok = lock >= 0 && follow_all(&round, error) &&
              store_set_running(site->store, (void *)round.running.bytes,
                                round.running.size / sizeof(int64_t), error) &&
              (round.unwanted.size == 0 ||
               slurm_cancel(&site->client, (void *)round.unwanted.bytes,
                            round.unwanted.size / sizeof(struct slurm_job), error)) &&
              slurm_submit_waiting(site, most - MIN(out->placed, most), lock, &out->placed, error);
    if (ok)
        error->kind = ERROR_NONE;
    if (lock >= 0)
        close(lock);
    free(round.jobs);
    buffer_release(&round.running);
    buffer_release(&round.unwanted);
}
