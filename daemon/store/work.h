/* The queue, and the checkpoints that slices start from and end in. */
#pragma once

#include "daemon/store/store.h"
#include "schema/binary/slice_record.h"

/* A job whose turn is below this has never run. */
#define FIRST_TURN 1e-3

/* A checkpoint's spins are stored in parts of this size, since SQLite's values end at 1e9 bytes. */
enum { STATE_PART_BYTES = 16 << 20 };

struct replica_id {
    int64_t job;
    uint32_t replica;
};

/* A replica that has sweeps left. */
struct task {
    struct replica_id id;
    uint32_t
        end; /* the replicas from id.replica up to this one are the task's too; see task_span */
    int64_t priority;
    double turn;
    uint32_t threads;
    uint64_t memory;
    uint64_t sites;
    double seconds_so_far; /* for each replica of its job */
    double speed;          /* site-sweeps a second; 0 if not known yet */
};

/* A job of many short replicas would spend its time on commits, or in Slurm's queue, so they are
 * handed out in spans of this many. */
enum { MAX_SPAN = 256 };
uint32_t task_span(enum backend backend, uint64_t replicas, uint64_t sites,
                   uint64_t replica_sweeps);

/* The first local jobs in the queue that fit in `max_memory`: by priority, then by turn. For each,
 * the replica that is furthest behind and shares no aligned span with one among `busy`. */
bool store_next_tasks(struct store *store, const struct replica_id *busy, size_t busy_count,
                      uint64_t max_memory, struct task *out, size_t capacity, size_t *count,
                      struct error *error);

/* The highest turn of any job in the queue. */
double store_latest_turn(struct store *store);

/* Whether a job is queued or running; if it is, *priority is set. A failed read counts as no. */
bool store_is_active(struct store *store, int64_t job, int64_t *priority);

/* Marks a job as running, and raises its turn to `turn`. ERROR_CONFLICT if it has left
 * the queue. */
bool store_claim(struct store *store, int64_t job, double turn, struct error *error);

/* Marks the running local jobs that are not among `busy` as queued. `event` may be NULL. */
bool store_requeue(struct store *store, const struct replica_id *busy, size_t busy_count,
                   const char *event, struct error *error);

/* Reads a replica's spec and checkpoint. On success the caller releases both. Fails with
 * ERROR_NOT_FOUND for a deleted job, ERROR_DAMAGED for an unreadable spec, and ERROR_SYSTEM for
 * lack of memory. */
bool store_load_checkpoint(struct store *store, struct replica_id id, struct job_spec *spec,
                           struct checkpoint *checkpoint, struct error *error);

/* Visits the checkpoints of a job's first `count` replicas, all as they stood at one moment. It
 * fails as store_load_checkpoint does, or with the error of a visit that returns false. The spec
 * lacks the bonds of a graph. */
typedef bool checkpoint_visitor(void *context, const struct job_spec *spec, uint32_t replica,
                                const struct checkpoint *checkpoint, struct error *error);
bool store_visit_checkpoints(struct store *store, int64_t job, uint32_t count,
                             checkpoint_visitor *visit, void *context, struct error *error);

/* Saves a slice with its job's progress, adds its time to the job's turn, and finishes the job
 * with its last sweep. ERROR_CONFLICT unless the slice starts at the stored checkpoint, so none is
 * saved twice. */
bool store_commit_slice(struct store *store, struct replica_id id, const struct slice *slice,
                        struct error *error);

/* The same in one commit for slices of several of a job's replicas: all are saved, or none. */
bool store_commit_slices(struct store *store, int64_t job, const uint32_t *replicas,
                         const struct slice *slices, size_t count, struct error *error);
