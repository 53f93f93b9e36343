#include "daemon/store/catalogue.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/store/internal.h"
#include "daemon/store/texts.h"
#include "engine/base/memory.h"
#include "schema/export/plain/caption.h"
#include "schema/json/write.h"

#define JOB_COLUMNS                                                                          \
    "id, study_id, revision, state, backend = 'slurm', priority, replicas, threads, sites, " \
    "memory,"                                                                                \
    " replicas * replica_sweeps, sweeps_done, measured, seconds, created, finished, error, " \
    "cpu_seconds"
enum { JOB_COLUMN_COUNT = 18 };

#define HAS_GRAPH "EXISTS (SELECT 1 FROM graphs WHERE job_id = id)"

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

/* `row` selects the texts of the job's spec and graph. */
static bool load_spec(struct txn *txn, int64_t job, sqlite3_stmt *row, struct job_spec *out)
{
    if (!found(txn, row, (struct resource){KIND_JOB, job}))
        return false;
    txn->failed = !job_spec_read_stored((const char *)sqlite3_column_text(row, 0),
                                        (const char *)sqlite3_column_text(row, 1), out, txn->error);
    return !txn->failed;
}

bool job_load_spec(struct txn *txn, int64_t job, struct job_spec *out)
{
    return load_spec(txn, job,
                     sql_query(txn,
                               "SELECT ifnull(spec, ''), graph FROM jobs"
                               " LEFT JOIN graphs ON job_id = id WHERE id = ?",
                               "i", job),
                     out);
}

bool job_load_spec_for_spins(struct txn *txn, int64_t job, struct job_spec *out)
{
    return load_spec(txn, job,
                     sql_query(txn,
                               "SELECT ifnull(spec, ''), iif(" HAS_GRAPH ","
                               " '{\"sites\":' || sites || ',\"bonds\":[[0,1]]}', NULL)"
                               " FROM jobs WHERE id = ?",
                               "i", job),
                     out);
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

/* The name, the seed and the scan, which open a study's spec however long that is. */
static cJSON *study_outline(struct txn *txn, int64_t id)
{
    static const char *const names[] = {"seed", "scan"};
    sqlite3_stmt *row = sql_query(
        txn, "SELECT name FROM studies JOIN study_specs ON study_id = id WHERE id = ?", "i", id);
    if (!sql_row(txn, row))
        return NULL;
    cJSON *outline = json_object();
    json_put_string(outline, "name", (const char *)sqlite3_column_text(row, 0));
    char start[8192], key[16];
    text_read_start(txn, (struct resource){KIND_STUDY, id}, start, sizeof start);
    for (size_t i = 0; i < LENGTH(names); i++) {
        snprintf(key, sizeof key, "\"%s\":", names[i]);
        const char *member = strstr(start, key);
        cJSON *value = member ? cJSON_Parse(member + strlen(key)) : NULL;
        if (value)
            json_put(outline, names[i], value);
    }
    return outline;
}

#define CAPTION_ROWS "SELECT spec, iif(? AND " HAS_GRAPH ", id, 0), sites FROM jobs"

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
    while (sql_row(&txn, row)) {
        const int64_t job = sqlite3_column_int64(row, 1);
        const struct graph_tally graph =
            job ? text_tally_graph(&txn, job) : (struct graph_tally){0};
        caption_add(caption, (const char *)sqlite3_column_text(row, 0), &graph,
                    (uint64_t)sqlite3_column_int64(row, 2));
    }
    cJSON *json = caption_finish(caption);
    json_put_string(json, "state", state_names[state]);
    cJSON_Delete(study);
    if (txn_end(&txn))
        return json;
    cJSON_Delete(json);
    return NULL;
}

static size_t whole_bytes(struct txn *txn, struct resource resource)
{
    const bool exists =
        SQL(txn,
            resource.kind == KIND_JOB ? "SELECT 1 FROM graphs WHERE job_id = ?"
                                      : "SELECT 1 FROM study_specs WHERE study_id = ?",
            "i", resource.id);
    return exists ? text_size(txn, resource) : 0;
}

uint64_t store_whole_bytes(struct store *store, struct resource resource)
{
    struct error ignored;
    struct txn txn = txn_read(store, &ignored);
    const size_t bytes = whole_bytes(&txn, resource);
    txn_end(&txn);
    return bytes;
}

static void add_graph(struct workload *load, struct graph_tally tally)
{
    const uint64_t bytes =
        graph_memory(graph_tally_bonds(&tally), graph_tally_has_couplings(&tally));
    load->graphs.loaded += bytes;
    load->graphs.text += tally.text_bytes;
    load->largest_graph.loaded = MAX(load->largest_graph.loaded, bytes);
    load->largest_graph.text = MAX(load->largest_graph.text, tally.text_bytes);
}

#define WORKLOAD_ROWS "SELECT measured, sites, iif(" HAS_GRAPH ", id, 0) FROM jobs"

struct workload store_workload(struct store *store, struct resource resource)
{
    struct error ignored;
    struct txn txn = txn_read(store, &ignored);
    struct workload load = {.spec_bytes =
                                resource.kind == KIND_STUDY ? whole_bytes(&txn, resource) : 0};
    sqlite3_stmt *row = sql_query(&txn,
                                  resource.kind == KIND_JOB ? WORKLOAD_ROWS " WHERE id = ?"
                                                            : WORKLOAD_ROWS " WHERE study_id = ?",
                                  "i", resource.id);
    for (; sql_row(&txn, row); load.jobs++) {
        load.most_measured = MAX(load.most_measured, (uint64_t)sqlite3_column_int64(row, 0));
        load.most_sites = MAX(load.most_sites, (uint64_t)sqlite3_column_int64(row, 1));
        if (sqlite3_column_int64(row, 2))
            add_graph(&load, text_tally_graph(&txn, sqlite3_column_int64(row, 2)));
    }
    txn_end(&txn);
    return load;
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
