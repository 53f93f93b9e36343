/* Gives jobs the replicas that they lack, and holds work that has grown to the limits of a
 * submission. A job has grown if it has fewer rows in `replicas` than its spec asks for, and is new
 * if it has none. So whoever changes or adds jobs need keep no list of them, and no row is written
 * for a change that is refused. */
#include <inttypes.h>
#include <stdlib.h>

#include "daemon/store/internal.h"

struct growth {
    int64_t job, from, to; /* replicas */
};

/* The caller frees the list. */
static struct growth *list_growth(struct txn *txn, struct resource resource, size_t *count)
{
    sqlite3_stmt *row =
        sql_query(txn,
                  "SELECT id, (SELECT ifnull(max(replica) + 1, 0) FROM replicas WHERE job_id = id)"
                  " AS present, replicas FROM jobs WHERE (id = ? OR study_id = ?)"
                  " AND present < replicas ORDER BY id",
                  "ii", resource_id_if(resource, KIND_JOB), resource_id_if(resource, KIND_STUDY));
    struct buffer list = {0};
    for (*count = 0; sql_row(txn, row); ++*count) {
        const struct growth growth = {sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                      sqlite3_column_int64(row, 2)};
        buffer_append(&list, &growth, sizeof growth);
    }
    return (void *)list.bytes;
}

void replicas_insert(struct txn *txn, struct resource resource)
{
    size_t count;
    struct growth *list = list_growth(txn, resource, &count);
    for (size_t i = 0; i < count; i++)
        for (int64_t replica = list[i].from; replica < list[i].to; replica++)
            SQL(txn, "INSERT INTO replicas (job_id, replica) VALUES (?, ?)", "ii", list[i].job,
                replica);
    free(list);
}

/* A user adds jobs only through sizes, and replicas only as samples. The limit's own message
 * follows. */
static void refuse(struct txn *txn, const struct growth *growth, const struct job_spec *spec)
{
    txn->failed = true;
    if (growth->from == 0)
        error_set(txn->error, ERROR_INVALID, "sizes", "a job at L = %u cannot be added: %s",
                  spec->system.geometry.size, txn->error->message);
    else
        error_set(txn->error, ERROR_INVALID, "disorder.samples",
                  "job %" PRId64 " cannot have %" PRId64 ": %s", growth->job, growth->to,
                  txn->error->message);
}

static void judge_job(struct txn *txn, const struct growth *growth)
{
    struct job_spec spec;
    if (!job_load_spec(txn, growth->job, &spec))
        return;
    if (!job_spec_judge(&spec, txn->error))
        refuse(txn, growth, &spec);
    job_spec_release(&spec);
}

/* By the jobs that it has, since a target or a change to one job leaves its spec behind. */
static void judge_study(struct txn *txn, struct resource study)
{
    size_t count;
    int64_t *jobs = resource_jobs(txn, study, &count);
    struct study_size size = {0};
    struct job_spec spec;
    for (size_t i = 0; i < count && job_load_spec(txn, jobs[i], &spec); i++) {
        txn->failed = !study_size_add(&size, &spec, txn->error);
        job_spec_release(&spec);
    }
    free(jobs);
}

void growth_admit(struct txn *txn, struct resource resource)
{
    size_t count;
    struct growth *list = list_growth(txn, resource, &count);
    for (size_t i = 0; i < count; i++)
        judge_job(txn, &list[i]);
    free(list);
    if (count == 0)
        return;
    const struct resource owner = resource_owner(txn, resource);
    if (owner.kind == KIND_STUDY)
        judge_study(txn, owner);
    replicas_insert(txn, resource);
}
