#include "daemon/store/submission.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "daemon/slice.h"
#include "daemon/store/internal.h"
#include "schema/json/parse.h"
#include "schema/json/write.h"

void job_insert(struct txn *txn, int64_t study, const struct job_spec *spec, int64_t *id)
{
    char *text = json_into_text(job_spec_json(spec));
    const struct chain_setup chain = job_spec_chain(spec, 0);
    *id =
        SQL(txn,
            "INSERT INTO jobs (study_id, state, revision, created, stream, spec, backend, priority,"
            " replicas, replica_sweeps, thermalization, sites, threads, memory)"
            " VALUES (nullif(?, 0), 'queued', 0, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
            "idissiiiiiii", study, calendar_seconds(), (int64_t)spec->stream, text,
            backend_names[spec->backend], spec->priority, spec->replicas,
            (int64_t)job_spec_end(spec), spec->thermalization, (int64_t)system_sites(&spec->system),
            (int64_t)chain_threads(&chain), (int64_t)slice_memory(spec));
    free(text);
    if (spec->graph)
        SQL(txn, "INSERT INTO graphs (job_id, graph) VALUES (?, ?)", "is", *id, spec->graph_text);
    job_note(txn, *id, "submitted", NULL);
}

void study_put_spec(struct txn *txn, int64_t id, const cJSON *json)
{
    struct buffer text = {0};
    json_print(json, &text);
    SQL(txn, "REPLACE INTO study_specs (study_id, spec) VALUES (?, ?)", "is", id, text.bytes);
    buffer_release(&text);
}

/* Writes a study's spec and name, and adds its jobs in the state QUEUED or PAUSED. */
static void put_study(struct txn *txn, int64_t id, const struct study_spec *spec, enum state state)
{
    study_put_spec(txn, id, spec->json);
    SQL(txn, "UPDATE studies SET name = ? WHERE id = ?", "si", json_get_string(spec->json, "name"),
        id);
    for (size_t i = 0; i < spec->job_count; i++) {
        int64_t job;
        job_insert(txn, id, &spec->jobs[i], &job);
        if (state == PAUSED)
            job_move(txn, job, PAUSED, "paused", NULL);
    }
    study_refresh(txn, id);
}

static bool is_replay(struct txn *txn, enum resource_kind kind, const struct idempotency *once,
                      int64_t *id)
{
    sqlite3_stmt *row =
        sql_query(txn, "SELECT job_id, study_id, request_hash FROM idempotency_keys WHERE key = ?",
                  "s", once->key);
    if (!sql_row(txn, row))
        return false;
    *id = sqlite3_column_int64(row, kind == KIND_STUDY);
    if (*id == 0 || sqlite3_column_int64(row, 2) != (int64_t)once->request_hash)
        txn->failed = !FAIL_FIELD(txn->error, "Idempotency-Key",
                                  "was used for a different request; use a new key for each");
    return true;
}

static void remember(struct txn *txn, const struct idempotency *once, int64_t job, int64_t study)
{
    if (once->key)
        SQL(txn,
            "INSERT INTO idempotency_keys (key, request_hash, job_id, study_id) VALUES (?, ?, "
            "nullif(?, 0), nullif(?, 0))",
            "siii", once->key, (int64_t)once->request_hash, job, study);
}

bool store_add_job(struct store *store, const struct job_spec *spec, const struct idempotency *once,
                   int64_t *id, struct error *error)
{
    struct txn txn = txn_write(store, error);
    if (!is_replay(&txn, KIND_JOB, once, id)) {
        job_insert(&txn, 0, spec, id);
        replicas_insert(&txn, (struct resource){KIND_JOB, *id});
        target_set(&txn, (struct resource){KIND_JOB, *id}, &spec->target);
        remember(&txn, once, *id, 0);
    }
    return txn_end(&txn);
}

bool store_add_study(struct store *store, const struct study_spec *spec,
                     const struct idempotency *once, int64_t *id, struct error *error)
{
    struct txn txn = txn_write(store, error);
    if (!is_replay(&txn, KIND_STUDY, once, id)) {
        *id =
            SQL(&txn,
                "INSERT INTO studies (state, name, created) VALUES ('queued', '', ?) RETURNING id",
                "d", calendar_seconds());
        put_study(&txn, *id, spec, QUEUED);
        replicas_insert(&txn, (struct resource){KIND_STUDY, *id});
        target_set(&txn, (struct resource){KIND_STUDY, *id}, &spec->jobs->target);
        remember(&txn, once, 0, *id);
    }
    return txn_end(&txn);
}

static cJSON *load_spec(struct txn *txn, struct resource resource)
{
    sqlite3_stmt *row =
        sql_query(txn,
                  resource.kind == KIND_JOB ? "SELECT spec FROM jobs WHERE id = ?"
                                            : "SELECT spec FROM study_specs WHERE study_id = ?",
                  "i", resource.id);
    const char *text = sql_row(txn, row) ? (const char *)sqlite3_column_text(row, 0) : NULL;
    cJSON *spec = txn->failed ? NULL : json_parse_stored(text, "the spec", txn->error);
    txn->failed = !spec;
    return spec;
}

/* With disorder, each sample is one. */
static double spec_chains(const cJSON *spec)
{
    return fmax(spec_samples(spec), json_get_number(spec, "replicas"));
}

void job_update(struct txn *txn, int64_t id, const struct change *change, struct resource target,
                enum state unfinished)
{
    const bool as_member = target.kind == KIND_STUDY;
    const struct resource job = {KIND_JOB, id};
    const enum state state = resource_state(txn, job);
    cJSON *spec = load_spec(txn, job);
    const double old_sweeps = json_get_number(spec, "sweeps"), old_chains = spec_chains(spec);
    if (!spec || !change_job(change, as_member, spec, txn->error)) {
        txn->failed = true;
        cJSON_Delete(spec);
        return;
    }
    const double sweeps = json_get_number(spec, "sweeps"),
                 priority = json_get_number(spec, "priority");
    const double chains = spec_chains(spec);
    const bool grows = sweeps > old_sweeps || chains > old_chains;
    char message[80], of_chains[32] = "";
    if (!isnan(spec_samples(spec)))
        snprintf(of_chains, sizeof of_chains, "%.0f samples of ", chains);
    else if (chains > old_chains)
        snprintf(of_chains, sizeof of_chains, "%.0f replicas of ", chains);
    snprintf(message, sizeof message, "%s%.0f sweeps, priority %.0f", of_chains, sweeps, priority);
    char *text = json_into_text(spec);
    SQL(txn,
        "UPDATE jobs SET spec = ?, priority = ?, replica_sweeps = thermalization + ? WHERE id = ?",
        "sddi", text, priority, sweeps, id);
    free(text);
    if (chains > old_chains)
        SQL(txn, "UPDATE jobs SET replicas = ? WHERE id = ?", "ii", (int64_t)chains, id);
    if (grows && state == CANCELLED && !as_member)
        TXN_FAIL(txn, ERROR_CONFLICT, "job %" PRId64 " is cancelled, and cannot be extended", id);
    if (grows)
        refuse_cancelled_study(txn, target, "extended");
    if (grows && state == DONE)
        job_move(txn, id, unfinished, "extended", message);
    else
        job_note(txn, id, grows ? "extended" : "changed", message);
}

static void update_study(struct txn *txn, int64_t id, const struct change *change,
                         struct admission admission, enum state unfinished)
{
    cJSON *json = load_spec(txn, (struct resource){KIND_STUDY, id});
    struct study_spec spec = {0};
    txn->failed = !json || !change_study(change, json, &spec, txn->error);
    if (spec.job_count > 0)
        refuse_cancelled_study(txn, (struct resource){KIND_STUDY, id}, "extended");
    for (size_t i = 0; i < spec.job_count && !txn->failed; i++)
        txn->failed = !admission.check(admission.context, &spec.jobs[i], txn->error);
    if (!txn->failed)
        put_study(txn, id, &spec, unfinished);
    study_spec_release(&spec);
    cJSON_Delete(json);
}

bool store_change(struct store *store, struct resource resource, const struct change *change,
                  struct admission admission, struct error *error)
{
    struct txn txn = txn_write(store, error);
    const enum state unfinished = resource_state(&txn, resource) == PAUSED ? PAUSED : QUEUED;
    size_t count;
    int64_t *jobs = resource_jobs(&txn, resource, &count);
    if (resource.kind == KIND_STUDY)
        update_study(&txn, resource.id, change, admission, unfinished);
    for (size_t i = 0; i < count; i++)
        job_update(&txn, jobs[i], change, resource, unfinished);
    free(jobs);
    growth_admit(&txn, resource);
    target_set(&txn, resource, &change->target);
    if (change->target_json || change->sweeps > 0 || change->samples > 0 || change->sizes)
        target_reopen(&txn, resource, unfinished);
    return txn_end(&txn);
}
