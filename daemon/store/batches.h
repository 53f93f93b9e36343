/* Which replicas are in Slurm's hands. The caller frees the arrays that it gets, also after a
 * failure. */
#pragma once

#include "daemon/store/work.h"

enum { INSTANCE_SIZE = 16 };

/* A replica in a job array. Those of one task share an element, and count its parts from 0. */
struct placement {
    struct replica_id id;
    int64_t batch;
    int64_t position;
    int64_t part;
    int64_t slurm_id; /* 0 until Slurm is known to have the batch */
    uint64_t from_sweeps;
    uint64_t sweeps;  /* saved by now */
    bool exists;      /* its job has not been deleted */
    bool wanted;      /* and is in the queue */
    int64_t priority; /* these three are its job's, if that exists */
    uint32_t threads;
    uint64_t memory;
};

/* The name that tells this database's Slurm jobs from another's. */
bool store_instance(struct store *store, char out[INSTANCE_SIZE], struct error *error);

/* Lists every placement, by batch, position and part. *out is NULL if there are none. */
bool store_placements(struct store *store, struct placement **out, size_t *count,
                      struct error *error);

/* Up to `limit` tasks, of the replicas of Slurm jobs that have sweeps left and no placement, in the
 * order of the queue. `skip` is asked about each, and those that it names do not count. */
bool store_unplaced(struct store *store, size_t limit,
                    bool (*skip)(void *context, const struct task *task), void *context,
                    struct task **out, size_t *count, struct error *error);

/* Records a batch before it is submitted, with the tasks at positions from 0. */
bool store_add_batch(struct store *store, const struct task *tasks, size_t count, int64_t *batch,
                     struct error *error);

/* Records that Slurm has a batch, under this job id. */
bool store_confirm_batch(struct store *store, int64_t batch, int64_t slurm_id, struct error *error);

/* Forgets a batch that Slurm never got, with all its placements. */
bool store_remove_batch(struct store *store, int64_t batch, struct error *error);

enum attempt {
    ATTEMPT_VOID,        /* it never reached Slurm, or is no longer wanted */
    ATTEMPT_PROGRESSED,  /* it saved a slice */
    ATTEMPT_INTERRUPTED, /* it saved none, for a reason that is not known to be the job's fault */
    ATTEMPT_FAILED,      /* it saved none, through the job's own fault */
};

/* Removes a placement with the other parts of its element, and after ATTEMPT_FAILED gives the
 * replica's failures since it last made progress; otherwise 0. */
bool store_end_placement(struct store *store, const struct placement *placement,
                         enum attempt attempt, int64_t *failures, struct error *error);

/* Marks these Slurm jobs as running, and the other active ones as queued. */
bool store_set_running(struct store *store, const int64_t *jobs, size_t count, struct error *error);

/* Says what blocks replicas that need these threads and bytes, or gives NULL. The text need last
 * only until the next call. */
typedef const char *obstacle_finder(void *context, uint32_t threads, uint64_t memory);

/* Asks `find` about each queued Slurm job that has sweeps left, and counts the blocked ones. An
 * active job's history gains the event "blocked" or "unblocked" whenever the answer changes. */
bool store_set_blocked(struct store *store, obstacle_finder *find, void *context, size_t *count,
                       struct error *error);

/* Whether the last of those events is "blocked"; if so, `cause` gets its message. A failed read
 * counts as no. */
bool store_is_blocked(struct store *store, int64_t job, char *cause, size_t capacity);
