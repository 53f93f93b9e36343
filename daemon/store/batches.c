#include "daemon/store/batches.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/store/internal.h"

bool store_instance(struct store *store, char out[INSTANCE_SIZE], struct error *error)
{
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row = sql_query(&txn, "SELECT instance FROM daemon", "");
    if (sql_row(&txn, row))
        snprintf(out, INSTANCE_SIZE, "%s", sqlite3_column_text(row, 0));
    else
        TXN_FAIL(&txn, ERROR_DAMAGED, "the database is damaged: it has no instance name");
    return txn_end(&txn);
}

bool store_placements(struct store *store, struct placement **out, size_t *count,
                      struct error *error)
{
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row =
        sql_query(&txn,
                  "SELECT job_id, replica, batch_id, position, slurm_id, from_sweeps, sweeps,"
                  " sweeps IS NOT NULL, jobs." IS_ACTIVE ", part, priority, threads, memory"
                  " FROM slurm_tasks JOIN slurm_batches ON slurm_batches.id = batch_id"
                  " LEFT JOIN replicas USING (job_id, replica) LEFT JOIN jobs ON jobs.id = job_id"
                  " ORDER BY batch_id, position, part",
                  "");
    struct buffer list = {0};
    for (*count = 0; sql_row(&txn, row); ++*count) {
        const struct placement placement = {
            .id = {sqlite3_column_int64(row, 0), (uint32_t)sqlite3_column_int(row, 1)},
            .batch = sqlite3_column_int64(row, 2),
            .position = sqlite3_column_int64(row, 3),
            .part = sqlite3_column_int64(row, 9),
            .slurm_id = sqlite3_column_int64(row, 4),
            .from_sweeps = (uint64_t)sqlite3_column_int64(row, 5),
            .sweeps = (uint64_t)sqlite3_column_int64(row, 6),
            .exists = sqlite3_column_int(row, 7),
            .wanted = sqlite3_column_int(row, 8),
            .priority = sqlite3_column_int64(row, 10),
            .threads = (uint32_t)sqlite3_column_int(row, 11),
            .memory = (uint64_t)sqlite3_column_int64(row, 12),
        };
        buffer_append(&list, &placement, sizeof placement);
    }
    *out = (void *)list.bytes;
    return txn_end(&txn);
}

bool store_unplaced(struct store *store, size_t limit,
                    bool (*skip)(void *context, const struct task *task), void *context,
                    struct task **out, size_t *count, struct error *error)
{
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row = sql_query(
        &txn,
        "SELECT id, replica, threads, memory, replicas, sites, replica_sweeps, priority"
        " FROM jobs INDEXED BY jobs_by_turn"
        " CROSS JOIN replicas ON job_id = id AND sweeps < replica_sweeps"
        " WHERE jobs." IS_ACTIVE " AND backend = 'slurm' AND NOT EXISTS"
        " (SELECT 1 FROM slurm_tasks t WHERE t.job_id = id AND t.replica = replicas.replica)"
        " ORDER BY priority DESC, turn, id",
        "");
    struct buffer list = {0};
    for (*count = 0; limit > 0 && sql_row(&txn, row);) {
        const struct task task = {
            .id = {sqlite3_column_int64(row, 0), (uint32_t)sqlite3_column_int(row, 1)},
            .end = (uint32_t)sqlite3_column_int(row, 1) + 1,
            .priority = sqlite3_column_int64(row, 7),
            .threads = (uint32_t)sqlite3_column_int(row, 2),
            .memory = (uint64_t)sqlite3_column_int64(row, 3),
        };
        const uint32_t span = task_span(BACKEND_SLURM, (uint64_t)sqlite3_column_int64(row, 4),
                                        (uint64_t)sqlite3_column_int64(row, 5),
                                        (uint64_t)sqlite3_column_int64(row, 6));
        struct task *last = *count > 0 ? (struct task *)(void *)list.bytes + *count - 1 : NULL;
        if (last && last->id.job == task.id.job && last->end == task.id.replica &&
            last->end - last->id.replica < span) {
            last->end++;
            continue;
        }
        if (*count == limit)
            break;
        if (skip(context, &task))
            continue;
        buffer_append(&list, &task, sizeof task);
        ++*count;
    }
    *out = (void *)list.bytes;
    return txn_end(&txn);
}

bool store_add_batch(struct store *store, const struct task *tasks, size_t count, int64_t *batch,
                     struct error *error)
{
    struct txn txn = txn_write(store, error);
    *batch = SQL(&txn, "INSERT INTO slurm_batches DEFAULT VALUES RETURNING id", "");
    for (size_t i = 0; i < count; i++)
        for (int64_t replica = tasks[i].id.replica; replica < tasks[i].end; replica++)
            SQL(&txn,
                "INSERT INTO slurm_tasks (batch_id, position, job_id, replica, part, from_sweeps)"
                " VALUES (?1, ?2, ?3, ?4, ?5,"
                " ifnull((SELECT sweeps FROM replicas WHERE job_id = ?3 AND replica = ?4), 0))",
                "iiiii", *batch, (int64_t)i, tasks[i].id.job, replica,
                replica - tasks[i].id.replica);
    return txn_end(&txn);
}

bool store_confirm_batch(struct store *store, int64_t batch, int64_t slurm_id, struct error *error)
{
    struct txn txn = txn_write(store, error);
    SQL(&txn, "UPDATE slurm_batches SET slurm_id = ?1 WHERE id = ?2 AND slurm_id IS NOT ?1", "ii",
        slurm_id, batch);
    return txn_end(&txn);
}

bool store_remove_batch(struct store *store, int64_t batch, struct error *error)
{
    struct txn txn = txn_write(store, error);
    SQL(&txn, "DELETE FROM slurm_batches WHERE id = ?", "i", batch);
    return txn_end(&txn);
}

bool store_end_placement(struct store *store, const struct placement *placement,
                         enum attempt attempt, int64_t *failures, struct error *error)
{
    const int64_t job = placement->id.job, replica = placement->id.replica;
    struct txn txn = txn_write(store, error);
    SQL(&txn, "DELETE FROM slurm_tasks WHERE batch_id = ? AND position = ?", "ii", placement->batch,
        placement->position);
    SQL(&txn,
        "DELETE FROM slurm_batches WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM slurm_tasks WHERE "
        "batch_id = ?1)",
        "i", placement->batch);
    *failures = 0;
    if (attempt == ATTEMPT_PROGRESSED)
        SQL(&txn, "DELETE FROM slurm_failures WHERE job_id = ? AND replica = ?", "ii", job,
            replica);
    if (attempt == ATTEMPT_FAILED)
        *failures = SQL(&txn,
                        "INSERT INTO slurm_failures (job_id, replica, count)"
                        " SELECT id, ?2, 1 FROM jobs WHERE id = ?1"
                        " ON CONFLICT DO UPDATE SET count = count + 1 RETURNING count",
                        "ii", job, replica);
    return txn_end(&txn);
}

bool store_set_running(struct store *store, const int64_t *jobs, size_t count, struct error *error)
{
    struct txn txn = txn_write(store, error);
    for (int64_t job = 0; (job = job_next_running(&txn, BACKEND_SLURM, job));) {
        size_t i = 0;
        while (i < count && jobs[i] != job)
            i++;
        if (i == count)
            job_move(&txn, job, QUEUED, NULL, NULL);
    }
    for (size_t i = 0; i < count; i++)
        job_start(&txn, jobs[i], FIRST_TURN);
    return txn_end(&txn);
}

/* What blocks the row of `jobs`, or NULL: the event "unblocked" has no message. */
#define OBSTACLE                                                                               \
    "(SELECT message FROM history WHERE job_id = jobs.id AND type IN ('blocked', 'unblocked')" \
    " ORDER BY rowid DESC LIMIT 1)"

bool store_set_blocked(struct store *store, obstacle_finder *find, void *context, size_t *count,
                       struct error *error)
{
    struct txn txn = txn_write(store, error);
    sqlite3_stmt *row =
        sql_query(&txn,
                  "SELECT id, threads, memory, state = 'queued' AND sweeps_done < replicas * "
                  "replica_sweeps, " OBSTACLE " FROM jobs INDEXED BY jobs_by_turn WHERE " IS_ACTIVE
                  " AND backend = 'slurm'",
                  "");
    for (*count = 0; sql_row(&txn, row);) {
        const char *now = sqlite3_column_int(row, 3)
                              ? find(context, (uint32_t)sqlite3_column_int(row, 1),
                                     (uint64_t)sqlite3_column_int64(row, 2))
                              : NULL;
        char *before = sql_text(row, 4);
        if (strcmp(now ? now : "", before ? before : "") != 0)
            job_note(&txn, sqlite3_column_int64(row, 0), now ? "blocked" : "unblocked", now);
        *count += now != NULL;
        free(before);
    }
    return txn_end(&txn);
}

bool store_is_blocked(struct store *store, int64_t job, char *cause, size_t capacity)
{
    struct error ignored;
    struct txn txn = txn_read(store, &ignored);
    sqlite3_stmt *row = sql_query(&txn, "SELECT " OBSTACLE " FROM jobs WHERE id = ?", "i", job);
    const bool is_blocked = sql_row(&txn, row) && sqlite3_column_type(row, 0) != SQLITE_NULL;
    if (is_blocked)
        snprintf(cause, capacity, "%s", sqlite3_column_text(row, 0));
    txn_end(&txn);
    return is_blocked;
}
