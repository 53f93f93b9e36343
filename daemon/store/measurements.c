#include "daemon/store/measurements.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/store/internal.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"
#include "schema/binary/checkpoint.h"

/* The chunk that one thread has read last. */
struct view_reader {
    uv_thread_t thread;
    size_t replica;
    struct chunk_rows rows;
    SLIST_ENTRY(view_reader) link;
};

static struct view_reader *own_reader(struct job_view *view)
{
    const uv_thread_t self = uv_thread_self();
    uv_mutex_lock(&view->lock);
    struct view_reader *reader = SLIST_FIRST(&view->readers);
    while (reader && !uv_thread_equal(&reader->thread, &self))
        reader = SLIST_NEXT(reader, link);
    if (!reader) {
        reader = allocate(1, sizeof *reader);
        *reader = (struct view_reader){self, .rows = chunk_rows_create(&view->spec.layout)};
        SLIST_INSERT_HEAD(&view->readers, reader, link);
    }
    uv_mutex_unlock(&view->lock);
    return reader;
}

static void refuse_if_restarted(struct txn *txn, const struct job_view *view)
{
    if (SQL(txn, "SELECT thermalization != ? FROM jobs WHERE id = ?", "ii",
            view->spec.thermalization, view->job))
        TXN_FAIL(txn, ERROR_CONFLICT, RESTARTED);
}

static bool may_go_on(const struct job_view *view, struct error *error)
{
    if (store_is_interrupted(view->store))
        return FAIL(error, ERROR_SYSTEM, "the daemon is shutting down");
    return abandon_check(error);
}

static bool load_chunk(const struct job_view *view, struct view_reader *reader, size_t replica,
                       uint64_t row, struct error *error)
{
    if (!may_go_on(view, error))
        return false;
    struct chunk chunk = {0};
    struct txn txn = txn_read(view->store, error);
    refuse_if_restarted(&txn, view);
    sqlite3_stmt *found = sql_query(
        &txn,
        "SELECT start, count, record FROM chunks WHERE job_id = ? AND replica = ? AND start <= ?"
        " ORDER BY start DESC LIMIT 1",
        "iii", view->job, (int64_t)replica, (int64_t)row);
    if (sql_row(&txn, found)) {
        chunk.start = (uint64_t)sqlite3_column_int64(found, 0);
        chunk.count = (size_t)sqlite3_column_int64(found, 1);
        sql_blob(found, 2, &chunk.record);
    }
    if (row >= chunk.start + chunk.count) {
        resource_state(&txn, (struct resource){KIND_JOB, view->job});
        TXN_FAIL(&txn, ERROR_DAMAGED,
                 "the stored series is damaged: replica %zu lacks measurement %" PRIu64, replica,
                 row + 1);
    }
    reader->replica = replica;
    reader->rows.count = 0;
    bool ok = txn_end(&txn) && chunk_read(&chunk, record_owner(&view->spec, (uint32_t)replica),
                                          &reader->rows, error);
    buffer_release(&chunk.record);
    return ok;
}

static bool read_rows(void *context, size_t replica, uint64_t start, size_t count,
                      double *const *columns, struct error *error)
{
    struct job_view *view = context;
    struct view_reader *reader = own_reader(view);
    const struct chunk_rows *rows = &reader->rows;
    for (size_t done = 0; done < count;) {
        const uint64_t row = start + done;
        bool held =
            replica == reader->replica && row >= rows->start && row < rows->start + rows->count;
        if (!held && !load_chunk(view, reader, replica, row, error))
            return false;
        const size_t offset = row - rows->start, piece = MIN(count - done, rows->count - offset);
        for (size_t i = 0; i < view->series.column_count; i++)
            memcpy(columns[i] + done, rows->columns[i] + offset, piece * sizeof(double));
        done += piece;
    }
    return true;
}

static bool read_realization(void *context, size_t index, struct statistics *out,
                             struct error *error)
{
    struct job_view *view = context;
    *out = (struct statistics){0};
    if (!may_go_on(view, error))
        return false;
    struct checkpoint checkpoint = {0};
    struct txn txn = txn_read(view->store, error);
    refuse_if_restarted(&txn, view);
    sqlite3_stmt *row =
        sql_query(&txn, "SELECT sweeps, summary FROM replicas WHERE job_id = ? AND replica = ?",
                  "ii", view->job, (int64_t)index);
    if (sql_row(&txn, row)) {
        checkpoint.sweeps = (uint64_t)sqlite3_column_int64(row, 0);
        sql_blob(row, 1, &checkpoint.summary);
    } else {
        TXN_FAIL(&txn, ERROR_NOT_FOUND, "job %" PRId64 " has been deleted", view->job);
    }
    const bool ok =
        txn_end(&txn) && checkpoint_read_summary(&view->spec, (uint32_t)index, &checkpoint, out,
                                                 &view->spin_hashes[index], error);
    checkpoint_release(&checkpoint);
    return ok;
}

/* The index holds the sweeps, so this touches no summary. */
static void list_realizations(struct txn *txn, struct job_view *view)
{
    const size_t count = (size_t)view->spec.replicas;
    view->measured = allocate(count, sizeof(uint64_t));
    view->realizations = (struct realizations){count, view->measured, read_realization, view};
    view->pool.extras = view->spec.layout.extra_channels;
    size_t found = 0;
    sqlite3_stmt *row = sql_query(txn,
                                  "SELECT replica, sweeps FROM replicas INDEXED BY "
                                  "replicas_by_sweeps WHERE job_id = ? AND replica BETWEEN 0 AND ?",
                                  "ii", view->job, (int64_t)count - 1);
    for (; sql_row(txn, row); found++) {
        const uint32_t index = (uint32_t)sqlite3_column_int(row, 0);
        const uint64_t sweeps = (uint64_t)sqlite3_column_int64(row, 1);
        view->sweeps_done += sweeps;
        view->measured[index] = job_spec_measured(&view->spec, sweeps);
        view->lengths[index] = job_spec_kept(&view->spec, index, view->measured[index]);
    }
    if (found < count)
        TXN_FAIL(txn, ERROR_DAMAGED, "the job is damaged: %zu samples are missing", count - found);
}

static void load_summaries(struct txn *txn, struct job_view *view)
{
    const struct job_spec *spec = &view->spec;
    const size_t count = (size_t)spec->replicas;
    view->spin_hashes = allocate(count, sizeof(uint64_t));
    view->lengths = allocate(count, sizeof(uint64_t));
    view->series =
        (struct series){spec->layout.column_count, count, view->lengths, read_rows, view};
    if (spec->abilities.averaging == OVER_SAMPLES) {
        list_realizations(txn, view);
        return;
    }

    struct checkpoint checkpoint = {0};
    sqlite3_stmt *row =
        sql_query(txn, "SELECT sweeps, summary FROM replicas WHERE job_id = ? ORDER BY replica",
                  "i", view->job);
    for (uint32_t replica = 0; replica < count && !txn->failed; replica++) {
        if (!sql_row(txn, row)) {
            TXN_FAIL(txn, ERROR_DAMAGED, "the job is damaged: replica %u is missing", replica);
            break;
        }
        view->sweeps_done += checkpoint.sweeps = (uint64_t)sqlite3_column_int64(row, 0);
        sql_blob(row, 1, &checkpoint.summary);
        struct statistics statistics;
        txn->failed = !checkpoint_read_summary(spec, replica, &checkpoint, &statistics,
                                               &view->spin_hashes[replica], txn->error);
        view->lengths[replica] = job_spec_kept(spec, replica, statistics.count);
        if (!txn->failed)
            pool_add(&view->pool, &statistics, count);
        statistics_release(&statistics);
    }
    checkpoint_release(&checkpoint);
}

struct job_view *job_view_open(struct store *store, int64_t job, struct error *error)
{
    struct job_view *view = allocate(1, sizeof *view);
    view->store = store;
    view->job = job;
    if (uv_mutex_init(&view->lock) != 0)
        abort();
    struct txn txn = txn_read(store, error);
    if (job_load_spec(&txn, job, &view->spec))
        load_summaries(&txn, view);
    if (txn_end(&txn))
        return view;
    job_view_close(view);
    return NULL;
}

void job_view_close(struct job_view *view)
{
    job_spec_release(&view->spec);
    blocks_release(&view->pool);
    while (!SLIST_EMPTY(&view->readers)) {
        struct view_reader *reader = SLIST_FIRST(&view->readers);
        SLIST_REMOVE_HEAD(&view->readers, link);
        chunk_rows_release(&reader->rows);
        free(reader);
    }
    uv_mutex_destroy(&view->lock);
    free(view->spin_hashes);
    free(view->lengths);
    free(view->measured);
    free(view);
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
