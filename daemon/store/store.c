/* Transactions on an open store, and what waits for them. */
#include <assert.h>

#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/store/internal.h"

enum { MAX_IDLE_READERS = 8 };

struct txn txn_read(struct store *store, struct error *error)
{
    uv_mutex_lock(&store->lock);
    struct connection *reader = store->idle_readers;
    if (reader) {
        store->idle_readers = reader->next_idle;
        store->idle_count--;
    }
    uv_mutex_unlock(&store->lock);
    reader = reader ? reader : connection_open(store->path, SQLITE_OPEN_READONLY, error);
    struct txn txn = {store, reader, error, .failed = !reader};
    SQL(&txn, "BEGIN", "");
    return txn;
}

struct txn txn_upkeep(struct store *store, struct error *error)
{
    uv_mutex_lock(&store->write_lock);
    return (struct txn){store,
                        store->writer,
                        error,
                        .writing = true,
                        .revision = store_revision(store),
                        .changes_before = sqlite3_total_changes(store->writer->db)};
}

struct txn txn_write(struct store *store, struct error *error)
{
    struct txn txn = txn_upkeep(store, error);
    SQL(&txn, "BEGIN IMMEDIATE", "");
    return txn;
}

static void return_reader(struct store *store, struct connection *reader)
{
    uv_mutex_lock(&store->lock);
    bool kept = store->idle_count < MAX_IDLE_READERS;
    if (kept) {
        reader->next_idle = store->idle_readers;
        store->idle_readers = reader;
        store->idle_count++;
    }
    uv_mutex_unlock(&store->lock);
    if (!kept)
        connection_close(reader);
}

static void publish(const struct txn *txn, bool wrote)
{
    struct store *store = txn->store;
    uv_mutex_lock(&store->lock);
    const bool had_fault = store->fault.kind != ERROR_NONE;
    if (txn->failed && txn->error->kind == ERROR_STORAGE)
        store->fault = *txn->error;
    if (wrote) {
        store->fault.kind = ERROR_NONE;
        assert(txn->revision >= store->revision);
        store->revision = txn->revision;
        uv_cond_broadcast(&store->changed);
    }
    const bool has_fault = store->fault.kind != ERROR_NONE;
    uv_mutex_unlock(&store->lock);
    if (has_fault && !had_fault)
        log_line("cannot write to the database, so work is on hold: %s", txn->error->message);
    else if (had_fault && !has_fault)
        log_line("the database takes writes again");
}

bool txn_end(struct txn *txn)
{
    struct connection *connection = txn->connection;
    if (!connection)
        return false;
    sql_reset_all(connection);
    const bool wrote = txn->writing && sqlite3_total_changes(connection->db) != txn->changes_before;
    if (!sqlite3_get_autocommit(connection->db))
        SQL(txn, "COMMIT", "");
    sql_reset_all(connection);
    /* Some errors have rolled back already. */
    if (!sqlite3_get_autocommit(connection->db))
        sqlite3_exec(connection->db, "ROLLBACK", NULL, NULL, NULL);
    if (!txn->writing) {
        return_reader(txn->store, connection);
        return !txn->failed;
    }
    /* An emptied log is written again from its start, which needs no new room. */
    if (txn->failed && txn->error->kind == ERROR_STORAGE)
        sqlite3_wal_checkpoint_v2(connection->db, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    publish(txn, wrote && !txn->failed);
    uv_mutex_unlock(&txn->store->write_lock);
    return !txn->failed;
}

int64_t store_revision(struct store *store)
{
    uv_mutex_lock(&store->lock);
    int64_t revision = store->revision;
    uv_mutex_unlock(&store->lock);
    return revision;
}

void store_wait(struct store *store, int64_t seen, double seconds)
{
    const double deadline = steady_seconds() + seconds;
    uv_mutex_lock(&store->lock);
    for (; store->revision <= seen && !store->interrupted && seconds > 0;
         seconds = deadline - steady_seconds())
        (void)uv_cond_timedwait(&store->changed, &store->lock, (uint64_t)(seconds * 1e9));
    uv_mutex_unlock(&store->lock);
}

void store_interrupt(struct store *store)
{
    uv_mutex_lock(&store->lock);
    store->interrupted = true;
    uv_cond_broadcast(&store->changed);
    uv_mutex_unlock(&store->lock);
}

bool store_is_interrupted(struct store *store)
{
    uv_mutex_lock(&store->lock);
    bool interrupted = store->interrupted;
    uv_mutex_unlock(&store->lock);
    return interrupted;
}

bool store_fault(struct store *store, struct error *out)
{
    uv_mutex_lock(&store->lock);
    *out = store->fault;
    uv_mutex_unlock(&store->lock);
    return out->kind != ERROR_NONE;
}
