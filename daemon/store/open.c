/* Opens a data folder: locks it, and creates, checks or migrates its database. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/files.h"
#include "daemon/store/internal.h"
#include "daemon/store/migrate.h"
#include "engine/base/memory.h"

/* A larger database has only its lists of jobs and studies checked, so that start-up stays quick.
 * Checkpoints and series have checksums of their own. */
#define FULL_CHECK_BYTES (64 << 20)

static bool lock_folder(struct store *store, struct error *error)
{
    if (!folder_create(store->folder, 0700, error))
        return false;
    char *path = store_path(store, "lock");
    store->lock_file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    free(path);
    if (store->lock_file >= 0 && flock(store->lock_file, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return FAIL(error, ERROR_CONFLICT, "another ashkind is already using this data folder");
    return FAIL(error, ERROR_STORAGE, "cannot lock the data folder: %s", strerror(errno));
}

/* Under another name, so that a crash cannot leave half a database. */
static bool create_database(struct store *store, struct error *error)
{
    static const char *const leftovers[] = {"new.db", "new.db-journal", DATABASE_NAME "-shm"};
    for (size_t i = 0; i < LENGTH(leftovers); i++) {
        char *path = store_path(store, leftovers[i]);
        unlink(path);
        free(path);
    }
    char *path = store_path(store, "new.db");
    struct connection *connection =
        connection_open(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, error);
    struct txn txn = {store, connection, error, .failed = !connection};
    sql_script(&txn, store->durability == DURABLE ? "" : "PRAGMA synchronous = OFF");
    /* Most of the file is series, and larger pages take fewer system calls to write. */
    sql_script(&txn, "PRAGMA page_size = 16384");
    sql_script(&txn, "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA application_id = 0x4153484b");
    migrate(&txn, migration_files);
    if (connection)
        connection_close(connection);
    bool ok = !txn.failed && file_publish(path, store->path, error);
    free(path);
    return ok;
}

/* Looks at the file without SQLite, which would put files of its own beside a stranger's. */
static bool check_header(const char *path, struct error *error)
{
    enum { HEADER_SIZE = 100, APPLICATION_ID = 68 };
    char header[HEADER_SIZE];
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return FAIL(error, ERROR_STORAGE, "cannot read " DATABASE_NAME ": %s", strerror(errno));
    ssize_t size = read(file, header, sizeof header);
    close(file);
    if (size != HEADER_SIZE || memcmp(header, "SQLite format 3", sizeof "SQLite format 3") != 0)
        return FAIL(error, ERROR_DAMAGED,
                    DATABASE_NAME
                    " is corrupt or not a database; restore a backup, or move it away");
    if (memcmp(header + APPLICATION_ID, "ASHK", 4) != 0)
        return FAIL(error, ERROR_DAMAGED,
                    DATABASE_NAME " belongs to another program; use another --data folder");
    return true;
}

static void check_pages(struct txn *txn)
{
    static const char *const checks[] = {"PRAGMA quick_check(jobs)", "PRAGMA quick_check(studies)"};
    const bool small = store_usage(txn->store).database_bytes <= FULL_CHECK_BYTES;
    for (size_t i = 0; i < (small ? 1 : LENGTH(checks)); i++) {
        sqlite3_stmt *row = sql_query(txn, small ? "PRAGMA quick_check(1)" : checks[i], "");
        const char *verdict = sql_row(txn, row) ? (const char *)sqlite3_column_text(row, 0) : NULL;
        if (verdict && strcmp(verdict, "ok") != 0)
            TXN_FAIL(txn, ERROR_DAMAGED,
                     DATABASE_NAME " is corrupt; restore a backup. SQLite says: %.200s", verdict);
        sql_reset_all(txn->connection);
    }
}

static bool open_database(struct store *store, struct error *error)
{
    store->writer = connection_open(store->path, SQLITE_OPEN_READWRITE, error);
    if (!store->writer)
        return false;
    /* Until it has passed, closing must not move the log into the database. */
    sqlite3_db_config(store->writer->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    struct txn txn = {store, store->writer, error, .writing = true};
    migration_check(&txn, migration_files);
    check_pages(&txn);
    /* 500 pages are 8 MB, which keeps the log within its size limit. */
    sql_script(&txn, "PRAGMA journal_mode = WAL; PRAGMA secure_delete = OFF;"
                     "PRAGMA journal_size_limit = 16777216; PRAGMA wal_autocheckpoint = 500");
    sql_script(&txn, store->durability == DURABLE ? "PRAGMA synchronous = FULL"
                                                  : "PRAGMA synchronous = OFF");
    migrate(&txn, migration_files);
    sql_script(&txn, "PRAGMA foreign_keys = ON");
    store->revision = SQL(&txn,
                          "SELECT max((SELECT ifnull(max(revision), 0) FROM jobs),"
                          " (SELECT ifnull(max(revision), 0) FROM deletions))",
                          "");
    sqlite3_db_config(store->writer->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, txn.failed, NULL);
    return !txn.failed;
}

static bool find_or_create(struct store *store, struct error *error)
{
    if (access(store->path, F_OK) == 0)
        return check_header(store->path, error);
    char *log = store_path(store, DATABASE_NAME "-wal");
    bool orphaned = access(log, F_OK) == 0;
    free(log);
    if (orphaned)
        return FAIL(error, ERROR_DAMAGED,
                    DATABASE_NAME "-wal is there without " DATABASE_NAME
                                  "; put that back, or remove the log too");
    return create_database(store, error);
}

struct store *store_open(const char *folder, enum durability durability, struct error *error)
{
    struct store *store = allocate(1, sizeof *store);
    store->folder = must(strdup(folder));
    store->path = store_path(store, DATABASE_NAME);
    store->lock_file = store->reserve = -1;
    store->durability = durability;
    if (uv_mutex_init(&store->write_lock) || uv_mutex_init(&store->lock) ||
        uv_cond_init(&store->changed))
        abort();
    if (!lock_folder(store, error) || !find_or_create(store, error) ||
        !open_database(store, error)) {
        error_set(error, error->kind, NULL, "%s: %s", folder, error->message);
        store_close(store);
        return NULL;
    }
    store_tidy(store);
    return store;
}

void store_close(struct store *store)
{
    while (store->idle_readers) {
        struct connection *reader = store->idle_readers;
        store->idle_readers = reader->next_idle;
        connection_close(reader);
    }
    reserve_give_up(store);
    if (store->writer)
        connection_close(store->writer);
    if (store->lock_file >= 0)
        close(store->lock_file);
    uv_cond_destroy(&store->changed);
    uv_mutex_destroy(&store->lock);
    uv_mutex_destroy(&store->write_lock);
    free(store->path);
    free(store->folder);
    free(store);
}
