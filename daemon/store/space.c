/* Disk space: using it, giving it back, and copies of the database. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "daemon/files.h"
#include "daemon/store/internal.h"
#include "engine/base/memory.h"

/* Enough to move a full log into the database, and to delete gigabytes. */
#define RESERVE_BYTES ((uint64_t)32 << 20)

/* The file has no name, so its room returns when the daemon ends. It is no fault if there
 * is none. */
static void reserve_take(struct store *store)
{
    if (store->durability == SCRATCH || store->reserve >= 0)
        return;
    const uint64_t size = MIN(RESERVE_BYTES, store_usage(store).free_bytes / 4);
    store->reserve = open(store->folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0600);
    if (store->reserve >= 0 && posix_fallocate(store->reserve, 0, (off_t)size) != 0)
        reserve_give_up(store);
}

void reserve_give_up(struct store *store)
{
    if (store->reserve >= 0)
        close(store->reserve);
    store->reserve = -1;
}

bool store_is_short_of_room(struct store *store)
{
    return store_usage(store).free_bytes < 2 * RESERVE_BYTES;
}

void store_tidy(struct store *store)
{
    char *path = store_path(store, "backups");
    folder_remove(path);
    free(path);
    reserve_take(store);
}

void store_shrink(struct store *store)
{
    /* In steps, so that other writes get their turn. On a full disk the steps are small, to keep
     * the log within the reserve, and no other write may take the room before they are done. */
    struct error ignored;
    for (bool more = true; more;) {
        struct txn txn = txn_upkeep(store, &ignored);
        const bool tight = store_is_short_of_room(store);
        if (tight)
            reserve_give_up(store);
        do {
            sql_script(&txn, tight ? "PRAGMA wal_checkpoint(RESTART); PRAGMA incremental_vacuum(32)"
                                   : "PRAGMA incremental_vacuum(1024)");
            more = SQL(&txn, "SELECT freelist_count FROM pragma_freelist_count", "") > 0 &&
                   !store_is_interrupted(store);
        } while (more && tight);
        if (!more) {
            sql_script(&txn, "PRAGMA wal_checkpoint(TRUNCATE)");
            reserve_take(store);
        }
        txn_end(&txn);
    }
}

void store_probe(struct store *store)
{
    struct error ignored;
    struct txn txn = txn_write(store, &ignored);
    SQL(&txn, "UPDATE daemon SET probe = randomblob(65536)", "");
    txn_end(&txn);
}

struct store_usage store_usage(struct store *store)
{
    struct store_usage usage = {0};
    struct stat file;
    struct statvfs disk;
    char *log = store_path(store, DATABASE_NAME "-wal");
    usage.database_bytes += stat(store->path, &file) == 0 ? (uint64_t)file.st_size : 0;
    usage.database_bytes += stat(log, &file) == 0 ? (uint64_t)file.st_size : 0;
    usage.free_bytes = statvfs(store->folder, &disk) == 0 ? disk.f_bavail * disk.f_frsize : 0;
    free(log);
    return usage;
}

static int copy_into(struct store *store, char *path, struct error *error)
{
    int file = mkostemp(path, O_CLOEXEC);
    if (file < 0) {
        error_set(error, ERROR_STORAGE, NULL, "cannot create the copy: %s", strerror(errno));
        return -1;
    }
    struct connection *reader = connection_open(store->path, SQLITE_OPEN_READONLY, error);
    struct txn txn = {store, reader, error, .failed = !reader};
    SQL(&txn, "VACUUM INTO ?", "s", path);
    if (reader)
        connection_close(reader);
    unlink(path);
    if (txn.failed)
        close(file);
    return txn.failed ? -1 : file;
}

int store_backup(struct store *store, struct error *error)
{
    const struct store_usage usage = store_usage(store);
    if (usage.free_bytes < usage.database_bytes) {
        error_set(
            error, ERROR_STORAGE, NULL,
            "a backup needs room for a copy in the data folder: %.0f MB, and %.0f MB are free",
            (double)usage.database_bytes / 1e6, (double)usage.free_bytes / 1e6);
        return -1;
    }
    char *folder = store_path(store, "backups"), *path = store_path(store, "backups/XXXXXX");
    int file = folder_create(folder, 0700, error) ? copy_into(store, path, error) : -1;
    free(path);
    free(folder);
    return file;
}
