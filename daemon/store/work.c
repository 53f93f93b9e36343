#include "daemon/store/work.h"

#include <assert.h>
#include <inttypes.h>

#include "daemon/store/internal.h"
#include "engine/base/memory.h"

#define ANY_REPLICA UINT32_MAX

uint32_t task_span(enum backend backend, uint64_t replicas, uint64_t sites, uint64_t replica_sweeps)
{
    /* A few tenths of a second here, or a minute there; and enough spans to share out. */
    static const struct {
        uint64_t site_sweeps, least_spans;
    } limits[BACKEND_COUNT] = {
        [BACKEND_LOCAL] = {UINT64_C(1) << 26, 16}, [BACKEND_SLURM] = {UINT64_C(1) << 34, 64}};
    enum { SITES_OF_OVERHEAD = 64 }; /* a sweep costs as much as these besides its own */
    const uint64_t fitting =
        limits[backend].site_sweeps / (sites + SITES_OF_OVERHEAD) / MAX(replica_sweeps, 1);
    return (uint32_t)MAX(MIN(MIN(fitting, replicas / limits[backend].least_spans), MAX_SPAN), 1);
}

static bool is_among(const struct replica_id *busy, size_t count, struct replica_id id,
                     uint32_t span)
{
    for (size_t i = 0; i < count; i++)
        if (busy[i].job == id.job &&
            (id.replica == ANY_REPLICA || busy[i].replica / span == id.replica / span))
            return true;
    return false;
}

static bool pick_replica(struct txn *txn, int64_t sweeps, const struct replica_id *busy,
                         size_t busy_count, uint32_t span, struct replica_id *id)
{
    sqlite3_stmt *row = sql_query(
        txn,
        "SELECT replica FROM replicas WHERE job_id = ? AND sweeps < ? ORDER BY sweeps, replica",
        "ii", id->job, sweeps);
    while (sql_row(txn, row)) {
        id->replica = (uint32_t)sqlite3_column_int(row, 0);
        if (!is_among(busy, busy_count, *id, span))
            return true;
    }
    return false;
}

bool store_next_tasks(struct store *store, const struct replica_id *busy, size_t busy_count,
                      uint64_t max_memory, struct task *out, size_t capacity, size_t *count,
                      struct error *error)
{
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row = sql_query(&txn,
                                  "SELECT id, priority, turn, threads, memory, seconds / replicas, "
                                  "sweeps_done / seconds * sites, replica_sweeps, sites, replicas"
                                  " FROM jobs INDEXED BY jobs_by_turn WHERE " IS_ACTIVE
                                  " AND backend = 'local' AND memory <= ?"
                                  " ORDER BY priority DESC, turn, id",
                                  "i", (int64_t)max_memory);
    for (*count = 0; *count < capacity && sql_row(&txn, row);) {
        struct task *task = &out[*count];
        *task = (struct task){.id.job = sqlite3_column_int64(row, 0),
                              .priority = sqlite3_column_int64(row, 1),
                              .turn = sqlite3_column_double(row, 2),
                              .threads = (uint32_t)sqlite3_column_int(row, 3),
                              .memory = (uint64_t)sqlite3_column_int64(row, 4),
                              .sites = (uint64_t)sqlite3_column_int64(row, 8),
                              .seconds_so_far = sqlite3_column_double(row, 5),
                              .speed = sqlite3_column_double(row, 6)};
        const int64_t sweeps = sqlite3_column_int64(row, 7);
        const uint32_t replicas = (uint32_t)sqlite3_column_int(row, 9),
                       span = task_span(BACKEND_LOCAL, replicas, task->sites, (uint64_t)sweeps);
        *count += pick_replica(&txn, sweeps, busy, busy_count, span, &task->id);
        task->end = MIN((task->id.replica / span + 1) * span, replicas);
    }
    return txn_end(&txn);
}

double store_latest_turn(struct store *store)
{
    struct error ignored;
    struct txn txn = txn_read(store, &ignored);
    double turn = (double)SQL(
        &txn, "SELECT max(turn) FROM jobs INDEXED BY jobs_by_turn WHERE " IS_ACTIVE, "");
    txn_end(&txn);
    return turn;
}

bool store_is_active(struct store *store, int64_t job, int64_t *priority)
{
    struct error ignored;
    struct txn txn = txn_read(store, &ignored);
    sqlite3_stmt *row =
        sql_query(&txn, "SELECT priority FROM jobs WHERE id = ? AND " IS_ACTIVE, "i", job);
    const bool active = sql_row(&txn, row);
    if (active)
        *priority = sqlite3_column_int64(row, 0);
    txn_end(&txn);
    return active;
}

bool job_start(struct txn *txn, int64_t job, double turn)
{
    sqlite3_stmt *row =
        sql_query(txn, "SELECT state, turn FROM jobs WHERE id = ? AND " IS_ACTIVE, "i", job);
    if (!sql_row(txn, row))
        return false;
    const bool first = sqlite3_column_double(row, 1) == 0;
    if (state_in(row, 0) == QUEUED)
        job_move(txn, job, RUNNING, first ? "started" : NULL, NULL);
    SQL(txn, "UPDATE jobs SET turn = ?1 WHERE id = ?2 AND turn < ?1", "di", turn, job);
    return true;
}

int64_t job_next_running(struct txn *txn, enum backend backend, int64_t job)
{
    return SQL(txn,
               "SELECT id FROM jobs INDEXED BY jobs_by_state WHERE state = 'running' AND backend = "
               "? AND id > ? ORDER BY id LIMIT 1",
               "si", backend_names[backend], job);
}

bool store_claim(struct store *store, int64_t job, double turn, struct error *error)
{
    struct txn txn = txn_write(store, error);
    if (!job_start(&txn, job, turn))
        TXN_FAIL(&txn, ERROR_CONFLICT, "job %" PRId64 " has left the queue", job);
    return txn_end(&txn);
}

bool store_requeue(struct store *store, const struct replica_id *busy, size_t busy_count,
                   const char *event, struct error *error)
{
    struct txn txn = txn_write(store, error);
    for (int64_t job = 0; (job = job_next_running(&txn, BACKEND_LOCAL, job));)
        if (!is_among(busy, busy_count, (struct replica_id){job, ANY_REPLICA}, 1))
            job_move(&txn, job, QUEUED, event, NULL);
    return txn_end(&txn);
}

/* The caller releases *checkpoint whatever happens. */
static void load_checkpoint(struct txn *txn, struct replica_id id, struct checkpoint *checkpoint)
{
    *checkpoint = (struct checkpoint){0};
    sqlite3_stmt *row = sql_query(
        txn, "SELECT sweeps, summary, state FROM replicas WHERE job_id = ? AND replica = ?", "ii",
        id.job, (int64_t)id.replica);
    if (sql_row(txn, row)) {
        checkpoint->sweeps = (uint64_t)sqlite3_column_int64(row, 0);
        sql_append_blob(txn, row, 1, &checkpoint->summary);
        sql_append_blob(txn, row, 2, &checkpoint->state);
    } else {
        TXN_FAIL(txn, ERROR_NOT_FOUND, "job %" PRId64 " has no replica %u", id.job, id.replica);
    }
    row = sql_query(txn,
                    "SELECT bytes FROM state_parts WHERE job_id = ? AND replica = ? ORDER BY part",
                    "ii", id.job, (int64_t)id.replica);
    while (sql_row(txn, row))
        sql_append_blob(txn, row, 0, &checkpoint->state);
}

bool store_load_checkpoint(struct store *store, struct replica_id id, struct job_spec *spec,
                           struct checkpoint *checkpoint, struct error *error)
{
    struct txn txn = txn_read(store, error);
    const bool has_spec = job_load_spec(&txn, id.job, spec);
    load_checkpoint(&txn, id, checkpoint);
    if (txn_end(&txn))
        return true;
    if (has_spec)
        job_spec_release(spec);
    checkpoint_release(checkpoint);
    return false;
}

bool store_visit_checkpoints(struct store *store, int64_t job, uint32_t count,
                             checkpoint_visitor *visit, void *context, struct error *error)
{
    struct txn txn = txn_read(store, error);
    struct job_spec spec = {0};
    job_load_spec_for_spins(&txn, job, &spec);
    for (uint32_t replica = 0; replica < count && !txn.failed; replica++) {
        struct checkpoint checkpoint;
        load_checkpoint(&txn, (struct replica_id){job, replica}, &checkpoint);
        txn.failed = txn.failed || !visit(context, &spec, replica, &checkpoint, error);
        checkpoint_release(&checkpoint);
    }
    job_spec_release(&spec);
    return txn_end(&txn);
}

/* Borrows from *state. */
static struct buffer state_part(const struct buffer *state, size_t part)
{
    const size_t start = part * STATE_PART_BYTES;
    return (struct buffer){state->bytes + start,
                           .size = MIN(state->size - start, STATE_PART_BYTES)};
}

static void replace_checkpoint(struct txn *txn, struct replica_id id, int64_t from,
                               const struct checkpoint *checkpoint)
{
    const int64_t replica = id.replica;
    struct buffer bytes = state_part(&checkpoint->state, 0);
    if (!SQL(txn,
             "UPDATE replicas SET sweeps = ?, summary = ?, state = ?"
             " WHERE job_id = ? AND replica = ? AND sweeps = ? RETURNING 1",
             "ibbiii", (int64_t)checkpoint->sweeps, &checkpoint->summary, &bytes, id.job, replica,
             from))
        TXN_FAIL(txn, ERROR_CONFLICT, "the slice does not start at the job's checkpoint");
    SQL(txn, "DELETE FROM state_parts WHERE job_id = ? AND replica = ?", "ii", id.job, replica);
    for (size_t part = 1; part * STATE_PART_BYTES < checkpoint->state.size; part++) {
        bytes = state_part(&checkpoint->state, part);
        SQL(txn, "INSERT INTO state_parts (job_id, replica, part, bytes) VALUES (?, ?, ?, ?)",
            "iiib", id.job, replica, (int64_t)part, &bytes);
    }
}

static void save_slice(struct txn *txn, struct replica_id id, const struct slice *slice)
{
    const int64_t from = (int64_t)slice->from_sweeps, to = (int64_t)slice->checkpoint.sweeps,
                  replica = id.replica;
    assert(to > from);
    replace_checkpoint(txn, id, from, &slice->checkpoint);
    for (size_t i = 0; i < slice->chunk_count; i++) {
        const struct chunk *chunk = &slice->chunks[i];
        SQL(txn,
            "INSERT INTO chunks (job_id, replica, start, count, record) VALUES (?, ?, ?, ?, ?)",
            "iiiib", id.job, replica, (int64_t)chunk->start, (int64_t)chunk->count, &chunk->record);
    }
    const struct chunk *snapshots = &slice->snapshots;
    if (snapshots->count > 0)
        SQL(txn,
            "INSERT INTO snapshots (job_id, replica, start, count, record) VALUES (?, ?, ?, ?, ?)",
            "iiiib", id.job, replica, (int64_t)snapshots->start, (int64_t)snapshots->count,
            &snapshots->record);
    const bool finished = SQL(
        txn,
        "UPDATE jobs SET sweeps_done = sweeps_done + ?2 - ?1, seconds = seconds + ?3,"
        " turn = turn + ?3 * threads, cpu_seconds = cpu_seconds + ?5,"
        " measured = measured + max(?2, thermalization) - max(?1, thermalization)"
        " WHERE id = ?4 RETURNING sweeps_done = replicas * replica_sweeps AND state != 'cancelled'",
        "iidid", from, to, slice->seconds, id.job, slice->cpu_seconds);
    if (finished && !job_awaits_target(txn, id.job))
        job_move(txn, id.job, DONE, "done", NULL);
    else
        job_note(txn, id.job, NULL, NULL);
}

bool store_commit_slices(struct store *store, int64_t job, const uint32_t *replicas,
                         const struct slice *slices, size_t count, struct error *error)
{
    struct txn txn = txn_write(store, error);
    for (size_t i = 0; i < count; i++)
        save_slice(&txn, (struct replica_id){job, replicas[i]}, &slices[i]);
    return txn_end(&txn);
}

bool store_commit_slice(struct store *store, struct replica_id id, const struct slice *slice,
                        struct error *error)
{
    return store_commit_slices(store, id.job, &id.replica, slice, 1, error);
}
