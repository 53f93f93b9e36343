#include "daemon/store/crashes.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/log.h"
#include "daemon/store/internal.h"

enum { TEXT_SIZE = 400 };

/* The first names are stored. */
static const struct {
    const char *name, *words;
} works[WORK_COUNT] = {
    [WORK_SLICE] = {"slice", "in the sweeps"},
    [WORK_ANALYSIS] = {"analysis", "in the analysis"},
    [WORK_PLANNING] = {"planning", "in planning a round"},
};

#define OF_RESOURCE "(job_id = ?1 OR study_id = ?2)"
#define IDS(resource) resource_id_if(resource, KIND_JOB), resource_id_if(resource, KIND_STUDY)

/* Nothing has run since the crash, so the work still stands where it stood then. An analysis has no
 * such place: one of a running job would never be at the same place twice. */
static void find_place(struct txn *txn, const struct crash *crash, char out[TEXT_SIZE])
{
    *out = '\0';
    if (crash->work == WORK_SLICE)
        snprintf(out, TEXT_SIZE, " (replica %u, from sweep %" PRId64 ")", crash->replica,
                 SQL(txn, "SELECT sweeps FROM replicas WHERE job_id = ? AND replica = ?", "ii",
                     crash->resource.id, (int64_t)crash->replica));
    if (crash->work == WORK_PLANNING)
        snprintf(out, TEXT_SIZE, " (after round %" PRId64 ")",
                 SQL(txn, "SELECT rounds + 1 FROM targets WHERE " OF_RESOURCE, "ii",
                     IDS(crash->resource)));
}

static void word_crash(const struct crash *crash, const char *place, int64_t count,
                       char out[TEXT_SIZE])
{
    snprintf(out, TEXT_SIZE,
             "the daemon crashed %" PRId64 " time%s %s of %s %" PRId64 "%.80s: %.40s%s", count,
             count == 1 ? "" : "s", works[crash->work].words, kind_names[crash->resource.kind],
             crash->resource.id, place, strsignal(crash->signal),
             count < MOST_CRASHES ? ""
                                  : ". This is a fault in ashkind; please report it with the spec. "
                                    "All measurements are kept, and a resume tries again");
}

/* A cancelled job stays so, and so does all of a cancelled study, which could not be resumed. */
static void fail_jobs(struct txn *txn, struct resource resource, const char *message)
{
    size_t count;
    int64_t *jobs = resource_jobs(txn, resource, &count);
    for (size_t i = 0; i < count; i++)
        if (SQL(txn,
                "SELECT 1 FROM jobs WHERE id = ? AND state NOT IN ('cancelled', 'failed')"
                " AND NOT EXISTS (SELECT 1 FROM studies WHERE id = study_id AND cancelled)",
                "i", jobs[i]))
            job_move(txn, jobs[i], FAILED, "failed", message);
    free(jobs);
}

/* `row` selects a count of crashes in an analysis, and their signal. Returns whether there are at
 * least `least`, and `out` is then the reason. */
static bool has_crashed(struct txn *txn, sqlite3_stmt *row, int64_t least, struct resource resource,
                        char out[TEXT_SIZE])
{
    if (!sql_row(txn, row) || sqlite3_column_int64(row, 0) < least)
        return false;
    const struct crash crash = {
        .resource = resource, .work = WORK_ANALYSIS, .signal = sqlite3_column_int(row, 1)};
    word_crash(&crash, "", sqlite3_column_int64(row, 0), out);
    return true;
}

/* The deaths in the analysis of a study's jobs. A study outlives one job that fails in this way,
 * but a fault that all its jobs share must not kill the daemon three times for each. So one more
 * death fails the study, and `out` is then the reason. */
static bool shares_fault(struct txn *txn, struct resource study, char out[TEXT_SIZE])
{
    sqlite3_stmt *row = sql_query(txn,
                                  "SELECT count(DISTINCT run), max(signal) FROM crashes"
                                  " JOIN jobs ON jobs.id = job_id"
                                  " WHERE jobs.study_id = ? AND work = ? AND release = ?",
                                  "iss", study.id, works[WORK_ANALYSIS].name, ASHKIND_VERSION);
    return has_crashed(txn, row, MOST_CRASHES + 1, study, out);
}

bool store_count_crash(struct store *store, const struct crash *crash, struct error *error)
{
    const struct resource resource = crash->resource;
    const char *work = works[crash->work].name;
    char place[TEXT_SIZE], message[TEXT_SIZE];
    struct txn txn = txn_write(store, error);
    find_place(&txn, crash, place);
    const bool is_new = SQL(
        &txn,
        "INSERT INTO crashes (job_id, study_id, work, place, release, run, signal)"
        " SELECT nullif(?1, 0), nullif(?2, 0), ?3, ?4, ?5, ?6, ?7"
        " WHERE EXISTS (SELECT 1 FROM jobs WHERE id = ?1 OR study_id = ?2)"
        " AND NOT EXISTS (SELECT 1 FROM crashes WHERE " OF_RESOURCE
        " AND work = ?3 AND run = ?6) RETURNING 1",
        "iisssii", IDS(resource), work, place, crash->release, crash->run, (int64_t)crash->signal);
    const int64_t count = SQL(&txn,
                              "SELECT count(*) FROM crashes WHERE " OF_RESOURCE
                              " AND work = ?3 AND place = ?4 AND release = ?5",
                              "iisss", IDS(resource), work, place, crash->release);
    word_crash(crash, place, count, message);
    if (is_new)
        resource_note(&txn, resource, "crashed", message);
    if (is_new && count >= MOST_CRASHES)
        fail_jobs(&txn, resource, message);
    const struct resource owner = resource_owner(&txn, resource);
    if (is_new && crash->work == WORK_ANALYSIS && owner.kind != resource.kind &&
        shares_fault(&txn, owner, message))
        fail_jobs(&txn, owner, message);
    const bool ok = txn_end(&txn);
    if (ok && is_new)
        log_line("%s", message);
    return ok;
}

bool store_allows_analysis(struct store *store, struct resource resource, struct error *error)
{
    struct txn txn = txn_read(store, error);
    sqlite3_stmt *row =
        sql_query(&txn,
                  "SELECT count(*), max(signal) FROM crashes WHERE " OF_RESOURCE
                  " AND work = ?3 AND release = ?4",
                  "iiss", IDS(resource), works[WORK_ANALYSIS].name, ASHKIND_VERSION);
    char message[TEXT_SIZE];
    if (has_crashed(&txn, row, MOST_CRASHES, resource, message) ||
        (resource.kind == KIND_STUDY && shares_fault(&txn, resource, message)))
        TXN_FAIL(&txn, ERROR_DAMAGED, "%s", message);
    return txn_end(&txn);
}

void crashes_forget(struct txn *txn, int64_t job)
{
    SQL(txn,
        "DELETE FROM crashes WHERE job_id = ?1"
        " OR study_id = (SELECT study_id FROM jobs WHERE id = ?1)",
        "i", job);
}
