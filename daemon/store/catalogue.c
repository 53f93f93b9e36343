#include "daemon/store/catalogue.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/store/internal.h"
#include "engine/base/memory.h"
#include "schema/export/plain/caption.h"
#include "schema/json/write.h"

#define JOB_COLUMNS                                                                          \
    "id, study_id, revision, state, backend = 'slurm', priority, replicas, threads, sites, " \
    "memory,"                                                                                \
    " replicas * replica_sweeps, sweeps_done, measured, seconds, created, finished, error, " \
    "cpu_seconds"
enum { JOB_COLUMN_COUNT = 18 };

enum state state_in(sqlite3_stmt *row, int column)
{
    const char *name = (const char *)sqlite3_column_text(row, column);
    for (enum state state = 0; name && state < STATE_COUNT; state++)
        if (strcmp(name, state_names[state]) == 0)
            return state;
    return FAILED;
}

static struct job_record job_in(sqlite3_stmt *row)
{
    return (struct job_record){
        .id = sqlite3_column_int64(row, 0),
        .study_id = sqlite3_column_int64(row, 1),
        .revision = sqlite3_column_int64(row, 2),
        .state = state_in(row, 3),
        .backend = sqlite3_column_int(row, 4) ? BACKEND_SLURM : BACKEND_LOCAL,
        .priority = sqlite3_column_int64(row, 5),
        .replicas = (uint32_t)sqlite3_column_int(row, 6),
        .threads = (uint32_t)sqlite3_column_int(row, 7),
        .sites = (uint64_t)sqlite3_column_int64(row, 8),
        .memory = (uint64_t)sqlite3_column_int64(row, 9),
        .progress = {sql_real(row, 10), sql_real(row, 11), sql_real(row, 12), sql_real(row, 13),
                     sql_real(row, 17)},
        .created = sql_real(row, 14),
        .finished = sql_real(row, 15),
        .error = sql_text(row, 16),
    };
}

static bool found(struct txn *txn, sqlite3_stmt *row, struct resource resource)
{
    if (!sql_row(txn, row))
        TXN_FAIL(txn, ERROR_NOT_FOUND, "there is no %s %" PRId64, kind_names[resource.kind],
                 resource.id);
    return !txn->failed;
}

enum state resource_state(struct txn *txn, struct resource resource)
{
    sqlite3_stmt *row =
        sql_query(txn,
                  resource.kind == KIND_JOB ? "SELECT state FROM jobs WHERE id = ?"
                                            : "SELECT state FROM studies WHERE id = ?",
                  "i", resource.id);
    return found(txn, row, resource) ? state_in(row, 0) : FAILED;
}

int64_t *resource_jobs(struct txn *txn, struct resource resource, size_t *count)
{
    sqlite3_stmt *row =
        sql_query(txn,
                  resource.kind == KIND_JOB ? "SELECT id FROM jobs WHERE id = ?"
                                            : "SELECT id FROM jobs WHERE study_id = ? ORDER BY id",
                  "i", resource.id);
    struct buffer ids = {0};
    for (*count = 0; sql_row(txn, row); ++*count)
        buffer_append(&ids, &(int64_t){sqlite3_column_int64(row, 0)}, sizeof(int64_t));
    return (void *)ids.bytes;
}

bool job_load_spec(struct txn *txn, int64_t job, struct job_spec *out)
{
    sqlite3_stmt *row = sql_query(txn,
                                  "SELECT ifnull(spec, ''), graph FROM jobs"
                                  " LEFT JOIN graphs ON job_id = id WHERE id = ?",
                                  "i", job);
    if (!found(txn, row, (struct resource){KIND_JOB, job}))
        return false;
    txn->failed = !job_spec_read_stored((const char *)sqlite3_column_text(row, 0),
                                        (const char *)sqlite3_column_text(row, 1), out, txn->error);
    return !txn->failed;
}

bool store_state(struct store *store, struct resource resource, enum state *out,
                 struct error *error)
{
    struct txn txn = txn_read(store, error);
    *out = resource_state(&txn, resource);
    return txn_end(&txn);
}

bool store_job(struct store *store, int64_t id, bool whole, struct job_record *out,
               struct error *error)
{
    *out = (struct job_record){0};
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row =
        sql_query(&txn,
                  "SELECT " JOB_COLUMNS ", spec, (SELECT graph FROM graphs WHERE job_id = id AND ?)"
                  " FROM jobs WHERE id = ?",
                  "ii", (int64_t)whole, id);
    if (found(&txn, row, (struct resource){KIND_JOB, id})) {
        *out = job_in(row);
        out->spec = sql_text(row, JOB_COLUMN_COUNT);
        out->graph = sql_text(row, JOB_COLUMN_COUNT + 1);
        out->target = out->study_id ? NULL : target_load(&txn, (struct resource){KIND_JOB, id});
    }
    return txn_end(&txn);
}

bool store_study(struct store *store, int64_t id, bool whole, struct study_record *out,
                 struct error *error)
{
    *out = (struct study_record){.id = id};
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row = sql_query(
        &txn,
        "SELECT state, name, created, (SELECT spec FROM study_specs WHERE study_id = id AND ?)"
        " FROM studies WHERE id = ?",
        "ii", (int64_t)whole, id);
    if (found(&txn, row, (struct resource){KIND_STUDY, id})) {
        out->state = state_in(row, 0);
        snprintf(out->name, sizeof out->name, "%s", sqlite3_column_text(row, 1));
        out->created = sql_real(row, 2);
        out->spec = sql_text(row, 3);
        out->target = target_load(&txn, (struct resource){KIND_STUDY, id});
    }
    struct buffer jobs = {0};
    row = sql_query(
        &txn, "SELECT " JOB_COLUMNS ", iif(?, spec, NULL) FROM jobs WHERE study_id = ? ORDER BY id",
        "ii", (int64_t)(whole && out->target), id);
    for (; sql_row(&txn, row); out->job_count++) {
        struct job_record job = job_in(row);
        job.spec = sql_text(row, JOB_COLUMN_COUNT);
        buffer_append(&jobs, &job, sizeof job);
    }
    out->jobs = (void *)jobs.bytes;
    return txn_end(&txn);
}

/* Only the specs of studies on large graphs are too long to parse for a scan and a seed. */
static cJSON *study_outline(struct txn *txn, int64_t id)
{
    sqlite3_stmt *row = sql_query(txn,
                                  "SELECT iif(length(spec) < 4e6 AND json_valid(spec),"
                                  " json_set(json_remove(spec, '$.jobs', '$.graph'), '$.name', "
                                  "name), json_object('name', name))"
                                  " FROM studies JOIN study_specs ON study_id = id WHERE id = ?",
                                  "i", id);
    return sql_row(txn, row) ? cJSON_Parse((const char *)sqlite3_column_text(row, 0)) : NULL;
}

#define CAPTION_ROWS \
    "SELECT spec, (SELECT graph FROM graphs WHERE job_id = id AND ?), sites FROM jobs"

cJSON *store_caption(struct store *store, struct resource resource, bool whole, struct error *error)
{
    struct txn txn = txn_read(store, error);
    const enum state state = resource_state(&txn, resource);
    cJSON *study = resource.kind == KIND_STUDY ? study_outline(&txn, resource.id) : NULL;
    struct caption *caption = caption_create(study);
    sqlite3_stmt *row =
        sql_query(&txn,
                  resource.kind == KIND_JOB ? CAPTION_ROWS " WHERE id = ?"
                                            : CAPTION_ROWS " WHERE study_id = ? ORDER BY id",
                  "ii", (int64_t)whole, resource.id);
    while (sql_row(&txn, row))
        caption_add(caption, (const char *)sqlite3_column_text(row, 0),
                    (const char *)sqlite3_column_text(row, 1),
                    (uint64_t)sqlite3_column_int64(row, 2));
    cJSON *json = caption_finish(caption);
    json_put_string(json, "state", state_names[state]);
    cJSON_Delete(study);
    if (txn_end(&txn))
        return json;
    cJSON_Delete(json);
    return NULL;
}

bool store_workload(struct store *store, struct resource resource, struct workload *out,
                    struct error *error)
{
    *out = (struct workload){0};
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row =
        sql_query(&txn,
                  resource.kind == KIND_JOB
                      ? "SELECT 1, measured, sites FROM jobs WHERE id = ?"
                      : "SELECT count(*), max(measured), max(sites) FROM jobs WHERE study_id = ?",
                  "i", resource.id);
    if (sql_row(&txn, row))
        *out = (struct workload){(uint64_t)sqlite3_column_int64(row, 0),
                                 (uint64_t)sqlite3_column_int64(row, 1),
                                 (uint64_t)sqlite3_column_int64(row, 2)};
    return txn_end(&txn);
}

bool store_history(struct store *store, struct resource resource, struct history *out,
                   struct error *error)
{
    struct txn txn = txn_read(store, error);
    resource_state(&txn, resource);
    sqlite3_stmt *row = sql_query(
        &txn,
        resource.kind == KIND_JOB
            ? "SELECT time, type, sweeps, message FROM history WHERE job_id = ? ORDER BY rowid"
            : "SELECT created, 'submitted', 0, NULL, 0 FROM studies WHERE id = ?1 UNION ALL"
              " SELECT time, type, sweeps, message, rowid FROM study_history WHERE study_id = ?1"
              " ORDER BY 5",
        "i", resource.id);
    struct buffer events = {0};
    while (sql_row(&txn, row)) {
        const struct job_event event = {sql_real(row, 0), sql_text(row, 1), sql_real(row, 2),
                                        sql_text(row, 3)};
        buffer_append(&events, &event, sizeof event);
    }
    *out = (struct history){events.size / sizeof *out->events, (void *)events.bytes};
    return txn_end(&txn);
}
