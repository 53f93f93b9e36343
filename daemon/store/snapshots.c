#include "daemon/store/snapshots.h"

#include <inttypes.h>
#include <stdlib.h>

#include "daemon/store/internal.h"
#include "engine/base/memory.h"
#include "engine/model/spins.h"
#include "schema/binary/checkpoint.h"
#include "schema/binary/snapshots.h"

static bool load_record(struct snapshot_view *view, uint32_t replica, uint64_t index,
                        struct error *error)
{
    struct chunk chunk = {0};
    struct txn txn = txn_read(view->store, error);
    sqlite3_stmt *row = sql_query(&txn,
                                  "SELECT start, count, record FROM snapshots"
                                  " WHERE job_id = ?1 AND replica = ?2 AND start <= ?3"
                                  " ORDER BY start DESC LIMIT 1",
                                  "iii", view->job, (int64_t)replica, (int64_t)index);
    if (sql_row(&txn, row)) {
        chunk = (struct chunk){(uint64_t)sqlite3_column_int64(row, 0),
                               .count = (size_t)sqlite3_column_int64(row, 1)};
        sql_append_blob(&txn, row, 2, &chunk.record);
    }
    if (index - chunk.start >= chunk.count) {
        resource_state(&txn, (struct resource){KIND_JOB, view->job});
        TXN_FAIL(&txn, ERROR_DAMAGED, "the job is damaged: replica %u lacks snapshot %" PRIu64,
                 replica, index);
    }
    view->replica = replica;
    view->start = chunk.start;
    const bool ok = txn_end(&txn) &&
                    snapshots_read_chunk(&view->spec, &chunk, record_owner(&view->spec, replica),
                                         &view->spins, error);
    if (!ok)
        buffer_release(&view->spins);
    buffer_release(&chunk.record);
    return ok;
}

static const uint8_t *read_snapshot(void *context, uint32_t replica, uint64_t index,
                                    struct error *error)
{
    struct snapshot_view *view = context;
    const size_t size = spins_size(&view->spec.system);
    const bool is_held = replica == view->replica && index >= view->start &&
                         (index - view->start) * size < view->spins.size;
    if (!is_held && !load_record(view, replica, index, error))
        return NULL;
    return (const uint8_t *)view->spins.bytes + (index - view->start) * size;
}

static void count_snapshots(struct txn *txn, struct snapshot_view *view)
{
    const struct job_spec *spec = &view->spec;
    if (spec->snapshots.count == 0)
        TXN_FAIL(txn, ERROR_INVALID,
                 "job %" PRId64 " takes no snapshots; submit it with \"snapshots\": {\"every\": "
                 "100, \"count\": 50}, say",
                 view->job);
    view->counts = allocate((size_t)spec->replicas, sizeof *view->counts);
    sqlite3_stmt *row = sql_query(
        txn, "SELECT sweeps FROM replicas WHERE job_id = ? ORDER BY replica", "i", view->job);
    for (int64_t replica = 0; replica < spec->replicas && sql_row(txn, row); replica++)
        view->counts[replica] = snapshots_taken(
            spec->snapshots, job_spec_measured(spec, (uint64_t)sqlite3_column_int64(row, 0)));
    view->source = (struct snapshot_source){spec, view->counts, read_snapshot, view};
}

struct snapshot_view *snapshot_view_open(struct store *store, int64_t job, struct error *error)
{
    struct snapshot_view *view = allocate(1, sizeof *view);
    *view = (struct snapshot_view){.store = store, .job = job};
    struct txn txn = txn_read(store, error);
    if (job_load_spec_for_spins(&txn, job, &view->spec))
        count_snapshots(&txn, view);
    if (txn_end(&txn))
        return view;
    snapshot_view_close(view);
    return NULL;
}

void snapshot_view_close(struct snapshot_view *view)
{
    job_spec_release(&view->spec);
    buffer_release(&view->spins);
    free(view->counts);
    free(view);
}

bool snapshot_view_has_replica(const struct snapshot_view *view, int64_t replica,
                               struct error *error)
{
    return replica < view->spec.replicas ||
           FAIL(error, ERROR_NOT_FOUND, "job %" PRId64 " has no replica %" PRId64, view->job,
                replica);
}
