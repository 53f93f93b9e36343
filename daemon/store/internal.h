/* What the files of the store share. */
#pragma once

#include <uv.h>

#include "daemon/files.h"
#include "daemon/store/sql.h"
#include "schema/resource.h"
#include "schema/spec/change.h"

struct store {
    char *folder;
    char *path;
    int lock_file;
    enum durability durability;

    uv_mutex_t write_lock;
    struct connection *writer;
    int reserve; /* a descriptor, or -1 */

    uv_mutex_t lock; /* for all below; never held while SQLite works */
    uv_cond_t changed;
    struct connection *idle_readers;
    size_t idle_count;
    int64_t revision;
    bool interrupted;
    struct error fault;
};

/* Matches the partial index jobs_by_turn. */
#define IS_ACTIVE "state IN ('queued', 'running')"

/* The path of a file in the data folder. The caller frees it. */
static inline char *store_path(const struct store *store, const char *name)
{
    return path_printf("%s/%s", store->folder, name);
}

/* Removes what an interrupted backup left, and takes the reserve. */
void store_tidy(struct store *store);

/* The reserve is disk space that is held back, because deleting needs room before it makes any.
 * Giving it up needs the write lock; store_shrink takes it again. */
void reserve_give_up(struct store *store);
bool store_is_short_of_room(struct store *store);

/* Hands the pages that a deletion freed back to the file system. */
void store_shrink(struct store *store);

/* Fails with ERROR_NOT_FOUND unless it exists. */
enum state resource_state(struct txn *txn, struct resource resource);
enum state state_in(sqlite3_stmt *row, int column);

/* The ids of a study's jobs, or just a job's own. The caller frees them. */
int64_t *resource_jobs(struct txn *txn, struct resource resource, size_t *count);

/* The study of a job that has one, or else the resource itself. */
struct resource resource_owner(struct txn *txn, struct resource resource);

/* For a pair of columns such as job_id and study_id: the id if it is of that kind, or else 0. */
static inline int64_t resource_id_if(struct resource resource, enum resource_kind kind)
{
    return resource.kind == kind ? resource.id : 0;
}

/* Gives a job a new revision, and records an event in its history unless `type` is NULL. */
void job_note(struct txn *txn, int64_t job, const char *type, const char *message);

/* Records an event in the history of a job or a study. */
void resource_note(struct txn *txn, struct resource resource, const char *type,
                   const char *message);

/* Forgets the crashes of a job and of its study. */
void crashes_forget(struct txn *txn, int64_t job);

/* Sets a job's state and its study's with it. `event` may be NULL. */
void job_move(struct txn *txn, int64_t job, enum state state, const char *event,
              const char *message);
void study_refresh(struct txn *txn, int64_t study);

/* Fails with ERROR_CONFLICT if the resource is a cancelled study or one of its jobs. `participle`
 * is what was asked, such as "resumed". */
void refuse_cancelled_study(struct txn *txn, struct resource resource, const char *participle);

/* Marks a job as running, and raises its turn to `turn`. Returns false if it has left the queue. */
bool job_start(struct txn *txn, int64_t job, double turn);

/* The running job with the next id after `job`, or 0. */
int64_t job_next_running(struct txn *txn, enum backend backend, int64_t job);

/* Fails unless the job exists and this program can run it. On success the caller releases *out. */
bool job_load_spec(struct txn *txn, int64_t job, struct job_spec *out);

/* The same for reading nothing but spins and weights: a graph has its sites, and one made-up bond
 * in place of its own. */
bool job_load_spec_for_spins(struct txn *txn, int64_t job, struct job_spec *out);

/* Adds a queued job to a study, or to none if that is 0. It has no replicas yet. */
void job_insert(struct txn *txn, int64_t study, const struct job_spec *spec, int64_t *id);

void study_put_spec(struct txn *txn, int64_t id, const cJSON *json);

/* One of these must follow job_insert and job_update, once for all jobs of the resource. The first
 * gives them the replicas that they lack, and is for a submission. The second also judges the jobs
 * that have grown, and their study, as a submission would, and fails with ERROR_INVALID. */
void replicas_insert(struct txn *txn, struct resource resource);
void growth_admit(struct txn *txn, struct resource resource);

/* `target` is what the change was sent to: this job, or its study. If the job was done and gets
 * more sweeps, it moves to `unfinished`. */
void job_update(struct txn *txn, int64_t id, const struct change *change, struct resource target,
                enum state unfinished);

/* A resource's own target, which the caller frees, or NULL. */
struct target_record *target_load(struct txn *txn, struct resource owner);

/* Gives a resource a target, or replaces the one that it has. An empty spec changes nothing. */
void target_set(struct txn *txn, struct resource owner, const struct target_spec *spec);

/* Has the resource's target, or its study's, plan again. Jobs that were done go to `unfinished`. */
void target_reopen(struct txn *txn, struct resource resource, enum state unfinished);

/* Whether its own target or its study's is open, which keeps it from being done. */
bool job_awaits_target(struct txn *txn, int64_t job);
