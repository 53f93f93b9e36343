#include "daemon/store/lists.h"

#include "daemon/store/internal.h"
#include "schema/export/utf8.h"

/* A statement for each filter, so that each uses its index. ?1 is the state and ?2 the study. Names
 * are read only if ?5 is sought among them, which is done here since SQLite knows only ASCII's
 * case. */
#define PAGE(source, filter)                                           \
    {                                                                  \
        "SELECT id, " source " WHERE " filter                          \
        " AND id < ?3 ORDER BY id DESC LIMIT iif(?5 IS NULL, ?4, -1)", \
            "SELECT id, " source " WHERE " filter                      \
            " AND id > ?3 ORDER BY id LIMIT iif(?5 IS NULL, ?4, -1)"   \
    }
#define JOBS "iif(?5 NOTNULL AND json_valid(spec), json_extract(spec, '$.name'), '') FROM jobs"
#define STUDIES "name FROM studies"

bool store_page(struct store *store, const struct page *page, int64_t *ids, size_t *count,
                struct error *error)
{
    static const char *const by_study[] =
        PAGE(JOBS " INDEXED BY jobs_by_study",
             "study_id IS iif(?2 > 0, ?2, NULL) AND (?1 IS NULL OR state = ?1)");
    static const char *const by_state[][2] = {PAGE(JOBS, "state = ?1"),
                                              PAGE(STUDIES, "state = ?1")};
    static const char *const all[][2] = {PAGE(JOBS, "1"), PAGE(STUDIES, "1")};
    const char *const *statements = page->study   ? by_study
                                    : page->state ? by_state[page->kind]
                                                  : all[page->kind];
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row =
        sql_query(&txn, statements[page->oldest_first], "siiis", page->state, page->study,
                  page->after || page->oldest_first ? page->after : INT64_MAX, (int64_t)page->limit,
                  page->name);
    for (*count = 0; *count < page->limit && sql_row(&txn, row);) {
        const char *name = (const char *)sqlite3_column_text(row, 1);
        if (!page->name || utf8_contains(name ? name : "", page->name))
            ids[(*count)++] = sqlite3_column_int64(row, 0);
    }
    return txn_end(&txn);
}

bool store_count_states(struct store *store, enum resource_kind kind, uint64_t out[STATE_COUNT],
                        struct error *error)
{
    struct txn txn = txn_read(store, error);
    for (int state = 0; state < STATE_COUNT; state++)
        out[state] =
            (uint64_t)SQL(&txn,
                          kind == KIND_JOB ? "SELECT count(*) FROM jobs WHERE state = ?"
                                           : "SELECT count(*) FROM studies WHERE state = ?",
                          "s", state_names[state]);
    return txn_end(&txn);
}

bool store_feed(struct store *store, int64_t after, struct feed_entry *out, size_t capacity,
                size_t *count, struct error *error)
{
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row = sql_query(
        &txn,
        "SELECT revision, id, study_id, 0 FROM jobs WHERE revision > ?1"
        " UNION ALL SELECT revision, job_id, study_id, 1 FROM deletions WHERE revision > ?1"
        " ORDER BY 1 LIMIT ?2",
        "ii", after, (int64_t)capacity);
    for (*count = 0; sql_row(&txn, row); ++*count)
        out[*count] =
            (struct feed_entry){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                sqlite3_column_int64(row, 2), sqlite3_column_int(row, 3)};
    return txn_end(&txn);
}

bool store_demands(struct store *store, struct demand **out, size_t *count, struct error *error)
{
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row = sql_query(&txn,
                                  "SELECT priority, (replicas * replica_sweeps - sweeps_done) * "
                                  "seconds * threads / sweeps_done"
                                  " FROM jobs INDEXED BY jobs_by_turn WHERE " IS_ACTIVE
                                  " AND backend = 'local' AND turn > 0 AND sweeps_done > 0",
                                  "");
    struct buffer demands = {0};
    for (*count = 0; sql_row(&txn, row); ++*count)
        buffer_append(&demands, &(struct demand){sqlite3_column_int64(row, 0), sql_real(row, 1)},
                      sizeof(struct demand));
    *out = (void *)demands.bytes;
    return txn_end(&txn);
}
