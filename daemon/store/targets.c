#include "daemon/store/targets.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/store/internal.h"
#include "engine/base/memory.h"

static const char *const outcome_names[OUTCOME_COUNT] = {"open", "met", "not_met"};
static const char *const outcome_events[OUTCOME_COUNT] = {"planned", "target_met",
                                                          "target_not_met"};

/* The jobs j of the target t. */
#define ITS_JOBS " FROM jobs j WHERE (j.id = t.job_id OR j.study_id = t.study_id)"

/* 0 if it has none. */
static int64_t target_id(struct txn *txn, struct resource owner)
{
    return SQL(txn,
               owner.kind == KIND_JOB ? "SELECT id FROM targets WHERE job_id = ?"
                                      : "SELECT id FROM targets WHERE study_id = ?",
               "i", owner.id);
}

struct target_record *target_load(struct txn *txn, struct resource owner)
{
    const int64_t id = target_id(txn, owner);
    if (!id)
        return NULL;
    sqlite3_stmt *row = sql_query(txn,
                                  "SELECT name, wanted_error, max_cpu_seconds, outcome, rounds, "
                                  "value, error, forecast_cpu_seconds, decision, other_cpu_seconds,"
                                  " last_older_job, planning_cpu_seconds, is_cut, is_repeat, "
                                  "adds_sizes, max_size, first_replicas FROM targets WHERE id = ?",
                                  "i", id);
    if (!sql_row(txn, row))
        return NULL;
    struct target_record *target = allocate(1, sizeof *target);
    *target = (struct target_record){.spec = {.error = sql_real(row, 1),
                                              .max_cpu_seconds = sql_real(row, 2),
                                              .adds_sizes = sqlite3_column_int(row, 14),
                                              .max_size = sqlite3_column_int64(row, 15),
                                              .is_repeat = sqlite3_column_int(row, 13)},
                                     .first_replicas = sqlite3_column_int64(row, 16),
                                     .last_older_job = sqlite3_column_int64(row, 10),
                                     .rounds = sqlite3_column_int64(row, 4),
                                     .estimate = {sql_real(row, 5), sql_real(row, 6)},
                                     .forecast_cpu_seconds = sql_real(row, 7),
                                     .other_cpu_seconds = sql_real(row, 9),
                                     .planning_cpu_seconds = sql_real(row, 11),
                                     .is_cut = sqlite3_column_int(row, 12)};
    snprintf(target->spec.of, sizeof target->spec.of, "%s", sqlite3_column_text(row, 0));
    snprintf(target->decision, sizeof target->decision, "%s", sqlite3_column_text(row, 8));
    for (enum outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++)
        if (strcmp(outcome_names[outcome], (const char *)sqlite3_column_text(row, 3)) == 0)
            target->outcome = outcome;
    return target;
}

bool job_awaits_target(struct txn *txn, int64_t job)
{
    return SQL(txn, "SELECT outcome = 'open' FROM targets WHERE id = ?", "i",
               target_id(txn, resource_owner(txn, (struct resource){KIND_JOB, job})));
}

bool store_job_target(struct store *store, int64_t job, struct target_record **own, bool *is_open,
                      struct error *error)
{
    struct txn txn = txn_read(store, error);
    *own = target_load(&txn, (struct resource){KIND_JOB, job});
    *is_open = job_awaits_target(&txn, job);
    return txn_end(&txn);
}

static void move_jobs(struct txn *txn, struct resource owner, enum state from, enum state to,
                      const char *event)
{
    size_t count;
    int64_t *jobs = resource_jobs(txn, owner, &count);
    for (size_t i = 0; i < count; i++)
        if (resource_state(txn, (struct resource){KIND_JOB, jobs[i]}) == from)
            job_move(txn, jobs[i], to, event, NULL);
    free(jobs);
}

void target_reopen(struct txn *txn, struct resource resource, enum state unfinished)
{
    const struct resource owner = resource_owner(txn, resource);
    if (SQL(txn,
            "UPDATE targets SET outcome = 'open', forecast_cpu_seconds = NULL, decision = ''"
            " WHERE id = ? RETURNING 1",
            "i", target_id(txn, owner)))
        move_jobs(txn, owner, DONE, unfinished, NULL);
}

void target_set(struct txn *txn, struct resource owner, const struct target_spec *spec)
{
    if (!spec->of[0])
        return;
    if (owner.kind == KIND_JOB && resource_state(txn, owner) == CANCELLED)
        TXN_FAIL(txn, ERROR_CONFLICT, "job %" PRId64 " is cancelled, and cannot be extended",
                 owner.id);
    refuse_cancelled_study(txn, owner, "extended");
    SQL(txn,
        "INSERT INTO targets"
        " (job_id, study_id, name, wanted_error, max_cpu_seconds, is_repeat, adds_sizes, max_size,"
        " last_older_job, first_replicas)"
        " SELECT nullif(?1, 0), nullif(?2, 0), ?3, ?4, ?5, ?6, ?7, ?8,"
        " coalesce(max(iif(measured > 0, id, 0)), 0), coalesce(max(replicas), 1)"
        " FROM jobs WHERE id = ?1 OR study_id = ?2"
        " ON CONFLICT DO UPDATE SET"
        " value = iif(name = ?3, value, NULL), error = iif(name = ?3, error, NULL),"
        " is_repeat = is_repeat AND max_cpu_seconds >= ?5,"
        " name = ?3, wanted_error = ?4, max_cpu_seconds = ?5, adds_sizes = ?7, max_size = ?8",
        "iisddiii", resource_id_if(owner, KIND_JOB), resource_id_if(owner, KIND_STUDY), spec->of,
        spec->error, spec->max_cpu_seconds, (int64_t)spec->is_repeat, (int64_t)spec->adds_sizes,
        spec->max_size);
    char message[200];
    snprintf(message, sizeof message, "The target is %s to an error of %g, within %g CPU seconds.",
             spec->of, spec->error, spec->max_cpu_seconds);
    resource_note(txn, owner, "target_set", message);
}

/* A running job is queued again soon after its last slice, and Slurm lets go of a replica soon
 * after that. Waiting for both means that nothing else touches the jobs during a plan. */
static struct due_target next_due(struct txn *txn, int64_t after)
{
    sqlite3_stmt *row = sql_query(
        txn,
        "SELECT id, job_id, study_id, (SELECT max(revision)" ITS_JOBS "), (SELECT count(*)" ITS_JOBS
        ") FROM targets t WHERE outcome = 'open' AND id > ?"
        " AND NOT EXISTS (SELECT 1" ITS_JOBS " AND (state IN ('running', 'paused')"
        " OR state = 'queued' AND sweeps_done < replicas * replica_sweeps"
        " OR EXISTS (SELECT 1 FROM slurm_tasks WHERE job_id = j.id)))"
        " AND EXISTS (SELECT 1" ITS_JOBS " AND state = 'queued') ORDER BY id LIMIT 1",
        "i", after);
    if (!sql_row(txn, row))
        return (struct due_target){0};
    const int64_t study = sqlite3_column_int64(row, 2);
    return (struct due_target){
        sqlite3_column_int64(row, 0),
        {study ? KIND_STUDY : KIND_JOB, study ? study : sqlite3_column_int64(row, 1)},
        sqlite3_column_int64(row, 3),
        sqlite3_column_int64(row, 4)};
}

bool store_due_target(struct store *store, int64_t after, struct due_target *out,
                      struct error *error)
{
    struct txn txn = txn_read(store, error);
    *out = next_due(&txn, after);
    return txn_end(&txn);
}

/* Throws away all that a job has run, and leaves it the least that its change can grow from. Its
 * CPU time stays on the target's account. */
static void restart(struct txn *txn, const struct due_target *due,
                    const struct planned_change *planned)
{
    static const char *const clearings[] = {
        "DELETE FROM chunks WHERE job_id = ?",      "DELETE FROM snapshots WHERE job_id = ?",
        "DELETE FROM state_parts WHERE job_id = ?", "DELETE FROM analyses WHERE job_id = ?",
        "DELETE FROM replicas WHERE job_id = ?",
    };
    for (size_t i = 0; i < LENGTH(clearings); i++)
        SQL(txn, clearings[i], "i", planned->job);
    SQL(txn,
        "UPDATE targets SET other_cpu_seconds = other_cpu_seconds +"
        " (SELECT cpu_seconds FROM jobs WHERE id = ?) WHERE id = ?",
        "ii", planned->job, due->id);
    SQL(txn,
        "UPDATE jobs SET spec = json_set(spec, '$.thermalization', ?1, '$.sweeps', 0, "
        "'$.replicas', 1),"
        " replicas = coalesce(json_extract(spec, '$.disorder.samples'), 1), thermalization = ?1,"
        " sweeps_done = 0, measured = 0, seconds = 0, cpu_seconds = 0 WHERE id = ?2",
        "ii", planned->thermalization, planned->job);
}

static void carry_out(struct txn *txn, const struct due_target *due,
                      const struct planned_change *planned)
{
    int64_t job = planned->job;
    if (!job)
        job_insert(txn, due->owner.id, &planned->spec, &job);
    if (due->owner.kind == KIND_STUDY)
        job_note(txn, job, "planned", planned->message);
    if (planned->thermalization > 0)
        restart(txn, due, planned);
    if (planned->job)
        job_update(txn, job, &planned->change, due->owner, QUEUED);
}

bool store_apply_round(struct store *store, const struct due_target *due,
                       const struct round_decision *decision, struct error *error)
{
    const struct plan *plan = decision->plan;
    struct txn txn = txn_write(store, error);
    const struct due_target now = next_due(&txn, due->id - 1);
    if (now.id != due->id || now.revision != due->revision || now.job_count != due->job_count)
        TXN_FAIL(&txn, ERROR_CONFLICT, "the jobs changed while their round was planned");
    SQL(&txn,
        "UPDATE targets SET outcome = ?1, rounds = rounds + (?1 = 'open'), value = ?2, error = ?3,"
        " forecast_cpu_seconds = ?4, decision = ?5, other_cpu_seconds = other_cpu_seconds + ?6,"
        " planning_cpu_seconds = max(planning_cpu_seconds, ?6), is_cut = ?7 WHERE id = ?8",
        "sdddsdii", outcome_names[plan->outcome], plan->estimate.value, plan->estimate.error,
        decision->forecast_cpu_seconds, plan->message, decision->planning_cpu_seconds,
        (int64_t)plan->is_cut, due->id);
    resource_note(&txn, due->owner, outcome_events[plan->outcome], plan->message);
    for (size_t i = 0; i < decision->change_count; i++)
        carry_out(&txn, due, &decision->changes[i]);
    if (decision->study_spec)
        study_put_spec(&txn, due->owner.id, decision->study_spec);
    growth_admit(&txn, due->owner);
    if (plan->outcome != OUTCOME_OPEN)
        move_jobs(&txn, due->owner, QUEUED, DONE, "done");
    return txn_end(&txn);
}
