/* Which replicas are in Slurm's hands. The caller frees the arrays that it gets. */
#pragma once

#include "daemon/store/work.h"

enum { INSTANCE_SIZE = 16 };

/* A replica in a job array. */
struct placement {
    struct replica_id id;
    int64_t batch;
    int64_t position;
    int64_t slurm_id; /* 0 until Slurm is known to have the batch */
    uint64_t from_sweeps;
    uint64_t sweeps; /* saved by now */
    bool exists;     /* its job has not been deleted */
    bool wanted;     /* and is in the queue */
};

bool store_instance(struct store *store, char out[INSTANCE_SIZE], struct error *error);

/* By batch and position. */
bool store_placements(struct store *store, struct placement **out, size_t *count,
                      struct error *error);

/* Up to `limit` replicas of Slurm jobs that have sweeps left and no placement, in the order of the
 * queue. `skip` is asked about each job. */
bool store_unplaced(struct store *store, size_t limit, bool (*skip)(void *context, int64_t job),
                    void *context, struct task **out, size_t *count, struct error *error);

bool store_add_batch(struct store *store, const struct task *tasks, size_t count, int64_t *batch,
                     struct error *error);
bool store_confirm_batch(struct store *store, int64_t batch, int64_t slurm_id, struct error *error);

enum attempt { ATTEMPT_VOID, ATTEMPT_PROGRESSED, ATTEMPT_FAILED };

/* Removes a placement, and gives the replica's number of failures in a row. */
bool store_end_placement(struct store *store, const struct placement *placement,
                         enum attempt attempt, int64_t *failures, struct error *error);

/* Marks these Slurm jobs as running, and the other active ones as queued. */
bool store_set_running(struct store *store, const int64_t *jobs, size_t count, struct error *error);
