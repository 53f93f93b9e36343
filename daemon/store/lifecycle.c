#include "daemon/store/lifecycle.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/store/internal.h"
#include "engine/base/memory.h"

enum { KEPT_DELETIONS = 10000 };

#define IN(state) (1U << (state))

static const struct {
    const char *event;
    unsigned from;
    unsigned already;
    enum state to;
} actions[ACTION_COUNT] = {
    [ACTION_PAUSE] = {"paused", IN(QUEUED) | IN(RUNNING), IN(PAUSED), PAUSED},
    [ACTION_RESUME] = {"resumed", IN(PAUSED) | IN(FAILED), IN(QUEUED) | IN(RUNNING), QUEUED},
    [ACTION_CANCEL] = {"cancelled", IN(QUEUED) | IN(RUNNING) | IN(PAUSED), IN(CANCELLED),
                       CANCELLED},
};

struct resource resource_owner(struct txn *txn, struct resource resource)
{
    const int64_t study =
        SQL(txn, "SELECT study_id FROM jobs WHERE id = ?", "i", resource_id_if(resource, KIND_JOB));
    return study ? (struct resource){KIND_STUDY, study} : resource;
}

void job_note(struct txn *txn, int64_t job, const char *type, const char *message)
{
    SQL(txn, "UPDATE jobs SET revision = ? WHERE id = ?", "ii", ++txn->revision, job);
    if (type)
        SQL(txn,
            "INSERT INTO history (job_id, time, type, sweeps, message) SELECT id, ?, ?, measured, "
            "? FROM jobs WHERE id = ?",
            "dssi", calendar_seconds(), type, message, job);
}

/* Event streams learn of a study through its jobs, so one of those gets a new revision. */
void resource_note(struct txn *txn, struct resource resource, const char *type, const char *message)
{
    if (resource.kind == KIND_JOB) {
        job_note(txn, resource.id, type, message);
        return;
    }
    SQL(txn,
        "INSERT INTO study_history (study_id, time, type, sweeps, message)"
        " SELECT ?1, ?2, ?3, sum(measured), ?4 FROM jobs WHERE study_id = ?1",
        "idss", resource.id, calendar_seconds(), type, message);
    job_note(txn, SQL(txn, "SELECT min(id) FROM jobs WHERE study_id = ?", "i", resource.id), NULL,
             NULL);
}

void study_refresh(struct txn *txn, int64_t study)
{
    /* A study is in the first of these states that one of its jobs is in. */
    static const enum state order[] = {RUNNING, QUEUED, PAUSED, FAILED, CANCELLED, DONE};
    for (size_t i = 0; study && i < LENGTH(order); i++)
        if (SQL(txn,
                "UPDATE studies SET state = ?2 WHERE id = ?1 AND EXISTS"
                " (SELECT 1 FROM jobs WHERE study_id = ?1 AND state = ?2) RETURNING 1",
                "is", study, state_names[order[i]]))
            return;
}

void job_move(struct txn *txn, int64_t job, enum state state, const char *event,
              const char *message)
{
    int64_t study = SQL(
        txn, "UPDATE jobs SET state = ?, finished = ?, error = ? WHERE id = ? RETURNING study_id",
        "sdsi", state_names[state], state_has_ended(state) ? calendar_seconds() : NAN,
        state == FAILED ? message : NULL, job);
    job_note(txn, job, event, message);
    study_refresh(txn, study);
}

void refuse_cancelled_study(struct txn *txn, struct resource resource, const char *participle)
{
    const int64_t study = resource_id_if(resource_owner(txn, resource), KIND_STUDY);
    if (!SQL(txn,
             "SELECT cancelled OR NOT EXISTS"
             " (SELECT 1 FROM jobs WHERE study_id = ?1 AND state != 'cancelled')"
             " FROM studies WHERE id = ?1",
             "i", study))
        return;
    TXN_FAIL(txn, ERROR_CONFLICT,
             "study %" PRId64 " is cancelled, and %s be %s; submit its spec again", study,
             resource.kind == KIND_STUDY ? "cannot" : "its jobs cannot", participle);
}

/* A job that failed in its analysis may have no sweeps left, and then no slice would finish it. */
static void try_again(struct txn *txn, int64_t job)
{
    crashes_forget(txn, job);
    target_reopen(txn, (struct resource){KIND_JOB, job}, QUEUED);
    if (!job_awaits_target(txn, job) &&
        SQL(txn, "SELECT sweeps_done = replicas * replica_sweeps FROM jobs WHERE id = ?", "i", job))
        job_move(txn, job, DONE, "done", NULL);
}

bool store_act(struct store *store, struct resource resource, enum action action,
               struct error *error)
{
    struct txn txn = txn_write(store, error);
    const enum state before = resource_state(&txn, resource);
    if (action == ACTION_RESUME)
        refuse_cancelled_study(&txn, resource, "resumed");
    if (action == ACTION_CANCEL && resource.kind == KIND_STUDY)
        SQL(&txn, "UPDATE studies SET cancelled = 1 WHERE id = ?", "i", resource.id);
    size_t count;
    int64_t *jobs = resource_jobs(&txn, resource, &count);
    bool followed = false;
    for (size_t i = 0; i < count; i++) {
        unsigned state = IN(resource_state(&txn, (struct resource){KIND_JOB, jobs[i]}));
        followed |= state & (actions[action].from | actions[action].already);
        if (state & actions[action].from) {
            job_move(&txn, jobs[i], actions[action].to, actions[action].event, NULL);
            SQL(&txn, "DELETE FROM slurm_failures WHERE job_id = ?", "i", jobs[i]);
        }
        if (state & actions[action].from & IN(FAILED))
            try_again(&txn, jobs[i]);
    }
    free(jobs);
    if (!followed)
        TXN_FAIL(&txn, ERROR_CONFLICT, "%s %" PRId64 " is %s, and cannot be %s",
                 kind_names[resource.kind], resource.id, state_names[before],
                 actions[action].event);
    return txn_end(&txn);
}

bool store_fail_job(struct store *store, int64_t job, const char *message, struct error *error)
{
    struct txn txn = txn_write(store, error);
    bool fails =
        SQL(&txn, "SELECT 1 FROM jobs WHERE id = ? AND state IN ('queued', 'running', 'paused')",
            "i", job);
    if (fails)
        job_move(&txn, job, FAILED, "failed", message);
    bool ok = txn_end(&txn);
    if (ok && fails)
        log_line("job %" PRId64 " failed: %s", job, message);
    return ok;
}

static void note_deletion(struct txn *txn, int64_t job, int64_t study)
{
    SQL(txn,
        "INSERT INTO deletions (revision, job_id, study_id) VALUES (?, nullif(?, 0), nullif(?, 0))",
        "iii", ++txn->revision, job, study);
}

bool store_delete(struct store *store, struct resource resource, struct error *error)
{
    struct txn txn = txn_write(store, error);
    resource_state(&txn, resource);
    if (!txn.failed && store_is_short_of_room(store))
        reserve_give_up(store);
    size_t count;
    int64_t *jobs = resource_jobs(&txn, resource, &count), study = 0;
    for (size_t i = 0; i < count; i++) {
        study = SQL(&txn, "DELETE FROM jobs WHERE id = ? RETURNING study_id", "i", jobs[i]);
        note_deletion(&txn, jobs[i], study);
    }
    free(jobs);
    study_refresh(&txn, study);
    if (SQL(&txn,
            "DELETE FROM studies WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM jobs WHERE study_id = "
            "?1) RETURNING 1",
            "i", study))
        note_deletion(&txn, 0, study);
    SQL(&txn,
        "DELETE FROM deletions WHERE revision <= (SELECT revision FROM deletions ORDER BY revision "
        "DESC LIMIT 1 OFFSET ?)",
        "i", (int64_t)KEPT_DELETIONS);
    if (!txn_end(&txn))
        return false;
    store_shrink(store);
    return true;
}
