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
#include "daemon/errand.h"
#include "daemon/log.h"
#include "daemon/slurm/attempt.h"
#include "daemon/slurm/obstacle.h"
#include "daemon/slurm/precedence.h"
#include "daemon/slurm/process.h"
#include "daemon/slurm/spool.h"
#include "daemon/slurm/submit.h"
#include "daemon/slurm/survey.h"
#include "engine/base/memory.h"

struct round {
    struct slurm_site *site;
    struct slurm_status *status;
    struct survey survey;
    size_t unconfirmed;        /* replicas that Slurm may or may not have */
    size_t probes;             /* which hold no place */
    size_t leaving;            /* replicas whose places will soon be free */
    struct buffer line;        /* of struct pending_element: those that wait in the ordinary way */
    struct buffer withdrawals; /* likewise: those to take back */
    struct buffer unwanted;    /* of struct slurm_job */
    struct buffer running;     /* the ids of our jobs */
};

/* Ends an attempt that Slurm no longer runs. `job` is NULL if Slurm has forgotten it, and `damage`
 * is NULL unless a slice was refused. */
static bool conclude(struct slurm_site *site, const struct placement *placement,
                     const struct slurm_job *job, const char *damage, struct error *error)
{
    enum { SHOWN_LOG = 300 };
    obstacle_note_end(site, placement, job);
    if (damage)
        log_line("job %" PRId64 ", replica %u: %s", placement->id.job, placement->id.replica,
                 damage);
    if (placement->sweeps > placement->from_sweeps)
        return attempt_end(site, placement, ATTEMPT_PROGRESSED, NULL, error);
    if (!placement->wanted || (!job && !placement->slurm_id))
        return attempt_end(site, placement, ATTEMPT_VOID, NULL, error);

    char log[2048], cause[900];
    const bool has_log = spool_log_tail(site->root, placement, log, sizeof log);
    if (!has_log && spool_is_withdrawn(site->root, placement))
        return attempt_end(site, placement, ATTEMPT_VOID, NULL, error);
    const bool own = !damage && diagnose_own_fault(job ? job->state : NULL, has_log ? log : NULL);
    snprintf(
        cause, sizeof cause, "%.200s%sSlurm job %" PRId64 "_%" PRId64 " ended as %s (%s); %s%.300s",
        damage ? damage : "", damage ? "; " : "", job ? job->slurm_id : placement->slurm_id,
        placement->position, job ? job->state : "unknown", job ? job->reason : "no longer listed",
        has_log ? "its log ends: " : "it left no log in the spool",
        has_log && !*log ? "(empty)" : text_tail(log, SHOWN_LOG));
    return attempt_end(site, placement, own ? ATTEMPT_FAILED : ATTEMPT_INTERRUPTED, cause, error);
}

static void watch_pending(struct round *round, const struct pending_element *element)
{
    const struct slurm_job *job = element->job;
    const struct pending pending = diagnose_pending(job->reason);
    if (pending.kind == PENDING_HELD) {
        /* To submit it anew would get round the hold, so it keeps its place. */
        struct error held;
        error_set(&held, ERROR_CONFLICT, NULL, "Slurm job %" PRId64 " is held (%s); %s",
                  job->slurm_id, job->reason, pending.remedy);
        slurm_note_fault(round->status, &held);
    }
    switch (obstacle_observe(round->site, &element->placement, job)) {
    case STANDING_PROBE:
        round->probes++;
        break;
    case STANDING_FUTILE:
        round->leaving++;
        buffer_append(&round->withdrawals, element, sizeof *element);
        break;
    case STANDING_ORDINARY:
        snprintf(round->status->reason, sizeof round->status->reason, "%s", job->reason);
        if (pending.kind != PENDING_HELD)
            buffer_append(&round->line, element, sizeof *element);
    }
}

static void watch(struct round *round, const struct placement *placement,
                  const struct slurm_job *job, bool wanted)
{
    const bool is_ending = strcmp(job->state, "COMPLETING") == 0;
    round->status->placed++;
    if (!slurm_job_is_pending(job)) {
        round->status->running++;
        buffer_append(&round->running, &placement->id.job, sizeof placement->id.job);
        obstacle_note_start(round->site, placement);
    } else if (wanted) {
        watch_pending(round, &(struct pending_element){*placement, job});
    }
    round->leaving += !wanted || is_ending;
    if (!wanted && !is_ending)
        buffer_append(&round->unwanted, job, sizeof *job);
}

/* Commits what a replica has written. Returns the kind of what stopped that, or ERROR_NONE. */
static enum error_kind collect_part(struct round *round, struct placement *placement,
                                    struct error *trouble)
{
    struct slurm_site *site = round->site;
    const uint64_t before = placement->sweeps;
    struct errand errand;
    errand_begin(&errand, WORK_SLICE, (struct resource){KIND_JOB, placement->id.job});
    errand.replica = placement->id.replica;
    const bool ok =
        !placement->exists || spool_collect(site->root, site->store, placement, trouble);
    errand_end(&errand);
    if (placement->sweeps > before)
        backoff_note_progress(site, placement->id.job);
    if (ok)
        return ERROR_NONE;
    if (trouble->kind != ERROR_DAMAGED) {
        error_set(trouble, trouble->kind, NULL, "job %" PRId64 ", replica %u: %s",
                  placement->id.job, placement->id.replica, trouble->message);
        slurm_note_fault(round->status, trouble);
    }
    return trouble->kind;
}

/* The same for the parts of one element. They run in turn, so none follows one without progress. */
static enum error_kind collect(struct round *round, struct placement *parts, size_t count,
                               struct error *trouble)
{
    enum error_kind kind = collect_part(round, parts, trouble);
    for (size_t i = 1;
         i < count && kind == ERROR_NONE && parts[i - 1].sweeps > parts[i - 1].from_sweeps; i++)
        kind = collect_part(round, &parts[i], trouble);
    return kind;
}

/* Slurm was asked before the folder is read, so a job that had ended has left all its slices.
 * The first of an element's parts speaks for all. Returns false only if the database took
 * no write. */
static bool follow(struct round *round, struct placement *placement, size_t parts,
                   struct error *error)
{
    struct slurm_site *site = round->site;
    const struct listing *listing;
    const struct slurm_job *job = survey_find(&round->survey, site, placement, &listing);
    /* A silent cluster that the settings no longer name may be gone for good. Taking a job out of
     * the queue gives up what it has there. */
    const bool is_known =
        listing->has_answer ||
        (!placement->wanted && !slurm_submits_to(&site->client, listing->clusters));
    if (!is_known)
        slurm_note_fault(round->status, &listing->silence);
    struct error trouble;
    const enum error_kind kind = collect(round, placement, parts, &trouble);
    const bool damaged = kind == ERROR_DAMAGED;
    /* Slices that may yet be saved are kept. Taking the job out of the queue gives them up, unless
     * it is the whole database that takes nothing just now. */
    const bool keeps_slices = kind != ERROR_NONE && !damaged &&
                              (placement->wanted || store_is_interrupted(site->store) ||
                               store_fault(site->store, &(struct error){0}));
    if (job && !placement->slurm_id &&
        !store_confirm_batch(site->store, placement->batch, job->slurm_id, error))
        return false;
    if (job && !slurm_job_has_ended(job))
        watch(round, placement, job, placement->wanted && !damaged);
    else if (!job && !placement->slurm_id && (!is_known || steady_seconds() <= site->doubt_until))
        round->unconfirmed++;
    else if (!is_known)
        round->status->placed++;
    else if (!keeps_slices)
        return conclude(site, placement, job, damaged ? trouble.message : NULL, error);
    return true;
}

/* Slices are collected even while Slurm gives no answer. The round ends here only if there is then
 * no other cluster to submit to. */
static bool follow_all(struct round *round, struct error *error)
{
    struct slurm_site *site = round->site;
    struct placement *placements;
    size_t count;
    bool ok = store_placements(site->store, &placements, &count, error);
    for (size_t first = 0, end = 1; ok && first < count; first = end++) {
        while (end < count && placements[end].part > 0)
            end++;
        ok = follow(round, &placements[first], end - first, error);
    }
    free(placements);
    const struct error *silence = survey_silence(&round->survey, site->client.clusters);
    if (ok && silence)
        *error = *silence;
    return ok && !silence;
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

static void cancel(struct round *round, const struct buffer *jobs, enum cancel which)
{
    struct error error;
    if (!slurm_cancel(&round->site->client, (void *)jobs->bytes,
                      jobs->size / sizeof(struct slurm_job), which, &error))
        slurm_note_fault(round->status, &error);
}

/* `is_full` says that tasks may be waiting for a place. */
static void give_way(struct round *round, bool is_full)
{
    const size_t length = round->line.size / sizeof(struct pending_element);
    struct task *waiting = NULL;
    size_t count = 0;
    struct error error;
    if (is_full && length > 0 &&
        !slurm_next_in_line(round->site, round->leaving + length, &waiting, &count, &error))
        slurm_note_fault(round->status, &error);
    const size_t served = MIN(round->leaving, count);
    precedence_choose((void *)round->line.bytes, length, count > 0 ? waiting + served : NULL,
                      count - served, &round->withdrawals);
    free(waiting);
}

/* Their places are free once a later round has seen them end. One that starts meanwhile runs on. */
static void withdraw(struct round *round)
{
    const struct pending_element *elements = (void *)round->withdrawals.bytes;
    struct buffer jobs = {0};
    for (size_t i = 0; i < round->withdrawals.size / sizeof *elements; i++) {
        spool_mark_withdrawn(round->site->root, &elements[i].placement);
        buffer_append(&jobs, elements[i].job, sizeof *elements[i].job);
    }
    cancel(round, &jobs, CANCEL_IF_PENDING);
    buffer_release(&jobs);
    buffer_release(&round->withdrawals);
}

static void cancel_and_submit(struct round *round, int lock)
{
    struct slurm_site *site = round->site;
    cancel(round, &round->unwanted, CANCEL_ANY);
    /* These go first, or a site's limit on submitted jobs might leave no room for a probe. */
    withdraw(round);
    if (round->unconfirmed > 0) {
        slurm_note_fault(round->status, &site->doubt);
    } else {
        const size_t most = (size_t)site->client.settings->max_jobs,
                     room = most - MIN(round->status->placed - round->probes, most);
        give_way(round, slurm_submit_waiting(site, room, lock, round->status) == 0);
        withdraw(round);
    }
    obstacle_review(site, round->status);
}

void slurm_round(struct slurm_site *site, struct slurm_status *out)
{
    *out = (struct slurm_status){0};
    struct round round = {.site = site, .status = out};
    struct error error;
    const int lock = take_lock(site, &error);
    if (lock >= 0 && follow_all(&round, &error) &&
        store_set_running(site->store, (void *)round.running.bytes,
                          round.running.size / sizeof(int64_t), &error))
        cancel_and_submit(&round, lock);
    else
        slurm_note_fault(out, &error);
    backoff_review(site, out);
    out->blockage = site->blockage;
    if (lock >= 0)
        close(lock);
    survey_release(&round.survey);
    buffer_release(&round.line);
    buffer_release(&round.withdrawals);
    buffer_release(&round.running);
    buffer_release(&round.unwanted);
}
