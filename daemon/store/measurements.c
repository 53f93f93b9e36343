#include "daemon/store/measurements.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/store/internal.h"
#include "engine/base/memory.h"
#include "schema/binary/checkpoint.h"
#include "schema/json/write.h"

static const struct record_kind results_kind = {"JSON", "cached result"};
enum { MAX_RESULTS_SIZE = 1 << 20 };

static bool load_chunk(struct snapshot *snapshot, size_t replica, uint64_t row, struct error *error)
{
    if (store_is_interrupted(snapshot->store))
        return FAIL(error, ERROR_SYSTEM, "the daemon is shutting down");
    struct chunk chunk = {0};
    struct txn txn = txn_read(snapshot->store, error);
    sqlite3_stmt *found = sql_query(
        &txn,
        "SELECT start, count, record FROM chunks WHERE job_id = ? AND replica = ? AND start <= ?"
        " ORDER BY start DESC LIMIT 1",
        "iii", snapshot->job, (int64_t)replica, (int64_t)row);
    if (sql_row(&txn, found)) {
        chunk.start = (uint64_t)sqlite3_column_int64(found, 0);
        chunk.count = (size_t)sqlite3_column_int64(found, 1);
        sql_blob(found, 2, &chunk.record);
    }
    if (row >= chunk.start + chunk.count) {
        resource_state(&txn, (struct resource){KIND_JOB, snapshot->job});
        TXN_FAIL(&txn, ERROR_DAMAGED,
                 "the stored series is damaged: replica %zu lacks measurement %" PRIu64, replica,
                 row + 1);
    }
    snapshot->rows_replica = replica;
    snapshot->rows.count = 0;
    bool ok = txn_end(&txn) && chunk_read(&chunk, record_owner(&snapshot->spec, (uint32_t)replica),
                                          &snapshot->rows, error);
    buffer_release(&chunk.record);
    return ok;
}

static bool read_rows(void *context, size_t replica, uint64_t start, size_t count,
                      double *const *columns, struct error *error)
{
    struct snapshot *snapshot = context;
    const struct chunk_rows *rows = &snapshot->rows;
    for (size_t done = 0; done < count;) {
        const uint64_t row = start + done;
        bool held = replica == snapshot->rows_replica && row >= rows->start &&
                    row < rows->start + rows->count;
        if (!held && !load_chunk(snapshot, replica, row, error))
            return false;
        const size_t offset = row - rows->start, piece = MIN(count - done, rows->count - offset);
        for (size_t i = 0; i < snapshot->series.column_count; i++)
            memcpy(columns[i] + done, rows->columns[i] + offset, piece * sizeof(double));
        done += piece;
    }
    return true;
}

static void load_summaries(struct txn *txn, struct snapshot *snapshot)
{
    const struct job_spec *spec = &snapshot->spec;
    const size_t count = (size_t)spec->replicas;
    snapshot->spin_hashes = allocate(count, sizeof(uint64_t));
    snapshot->lengths = allocate(count, sizeof(uint64_t));
    snapshot->rows.channels = series_channels(spec->algorithm, &spec->system);
    snapshot->series = (struct series){channel_count(snapshot->rows.channels), count,
                                       snapshot->lengths, read_rows, snapshot};

    struct statistics *statistics = allocate(1, sizeof *statistics);
    struct checkpoint checkpoint = {0};
    sqlite3_stmt *row =
        sql_query(txn, "SELECT sweeps, summary FROM replicas WHERE job_id = ? ORDER BY replica",
                  "i", snapshot->job);
    for (uint32_t replica = 0; replica < count && !txn->failed; replica++) {
        if (!sql_row(txn, row)) {
            TXN_FAIL(txn, ERROR_DAMAGED, "the job is damaged: replica %u is missing", replica);
            break;
        }
        snapshot->sweeps_done += checkpoint.sweeps = (uint64_t)sqlite3_column_int64(row, 0);
        sql_blob(row, 1, &checkpoint.summary);
        txn->failed = !checkpoint_read_summary(spec, replica, &checkpoint, statistics,
                                               &snapshot->spin_hashes[replica], txn->error);
        snapshot->lengths[replica] = job_spec_kept(spec, replica, statistics->count);
        if (!txn->failed)
            pool_add(&snapshot->pool, statistics, count);
    }
    checkpoint_release(&checkpoint);
    free(statistics);
}

struct snapshot *snapshot_open(struct store *store, int64_t job, struct error *error)
{
    struct snapshot *snapshot = allocate(1, sizeof *snapshot);
    snapshot->store = store;
    snapshot->job = job;
    struct txn txn = txn_read(store, error);
    if (job_load_spec(&txn, job, &snapshot->spec))
        load_summaries(&txn, snapshot);
    if (txn_end(&txn))
        return snapshot;
    snapshot_close(snapshot);
    return NULL;
}

void snapshot_close(struct snapshot *snapshot)
{
    job_spec_release(&snapshot->spec);
    free(snapshot->pool.blocks);
    free(snapshot->spin_hashes);
    free(snapshot->lengths);
    free(snapshot);
}

bool store_job_spec(struct store *store, int64_t job, struct job_spec *spec, uint64_t *sweeps_done,
                    struct error *error)
{
    struct txn txn = txn_read(store, error);
    *sweeps_done = (uint64_t)SQL(&txn, "SELECT sweeps_done FROM jobs WHERE id = ?", "i", job);
    const bool loaded = job_load_spec(&txn, job, spec);
    txn_end(&txn);
    return loaded;
}

cJSON *store_cached_results(struct store *store, int64_t job, const char *key)
{
    struct error ignored;
    struct buffer record = {0}, text = {0};
    struct txn txn = txn_read(store, &ignored);
    sqlite3_stmt *row =
        sql_query(&txn, "SELECT record FROM results WHERE job_id = ? AND key = ?", "is", job, key);
    if (sql_row(&txn, row))
        sql_blob(row, 0, &record);
    bool found = txn_end(&txn) && envelope_open(&results_kind, (uint64_t)job, &record,
                                                MAX_RESULTS_SIZE, &text, &ignored);
    cJSON *results = found ? cJSON_Parse(text.bytes) : NULL;
    buffer_release(&record);
    buffer_release(&text);
    return results;
}

void store_cache_results(struct store *store, int64_t job, const char *key, const cJSON *results)
{
    struct error ignored;
    if (store_fault(store, &ignored))
        return;
    struct buffer record = {0}, text = {0};
    json_print(results, &text);
    envelope_seal(&results_kind, (uint64_t)job, &text, &record);
    struct txn txn = txn_write(store, &ignored);
    SQL(&txn, "REPLACE INTO results (job_id, key, record) SELECT id, ?, ? FROM jobs WHERE id = ?",
        "sbi", key, &record, job);
    txn_end(&txn);
    buffer_release(&record);
    buffer_release(&text);
}
