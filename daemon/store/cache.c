#include "daemon/store/cache.h"

#include <inttypes.h>
#include <stdio.h>

#include "daemon/store/internal.h"
#include "schema/binary/cached.h"

struct cache_entry cache_entry_of(struct resource owner, int64_t part, uint64_t version)
{
    struct cache_entry entry = {.owner = owner, .part = part};
    snprintf(entry.key, sizeof entry.key, "%s/%d/%" PRIu64, ASHKIND_VERSION, ANALYSIS_REVISION,
             version);
    return entry;
}

bool store_cached(struct store *store, const struct cache_entry *entry, struct buffer *record)
{
    struct error ignored;
    struct txn txn = txn_read(store, &ignored);
    sqlite3_stmt *row =
        sql_query(&txn,
                  entry->owner.kind == KIND_JOB
                      ? "SELECT record FROM analyses WHERE job_id = ? AND part = ? AND key = ?"
                      : "SELECT record FROM analyses WHERE study_id = ? AND part = ? AND key = ?",
                  "iis", entry->owner.id, entry->part, entry->key);
    const bool found = sql_row(&txn, row);
    if (found)
        sql_blob(row, 0, record);
    return txn_end(&txn) && found;
}

void store_cache(struct store *store, const struct cache_entry *entry, const struct buffer *record)
{
    struct error ignored;
    if (store_fault(store, &ignored))
        return;
    struct txn txn = txn_write(store, &ignored);
    SQL(&txn,
        entry->owner.kind == KIND_JOB ? "REPLACE INTO analyses (job_id, part, key, record) SELECT "
                                        "id, ?, ?, ? FROM jobs WHERE id = ?"
                                      : "REPLACE INTO analyses (study_id, part, key, record) "
                                        "SELECT id, ?, ?, ? FROM studies WHERE id = ?",
        "isbi", entry->part, entry->key, record, entry->owner.id);
    txn_end(&txn);
}
