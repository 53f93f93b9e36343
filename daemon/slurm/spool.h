/* The folders through which the daemon and its Slurm jobs exchange files:
 *
 *   SPOOL/<instance>/batch-<n>/{task.sh, clusters}
 *   SPOOL/<instance>/batch-<n>/<position>/{task, log, withdrawn, slice-<first sweep>}
 *   SPOOL/<instance>/batch-<n>/<position>/<part>/{task, slice-<first sweep>}
 *
 * The last is for the further replicas of a task, from part 1 on. Every attempt at a replica has a
 * folder of its own. The daemon only ever opens the slice that starts at the replica's checkpoint,
 * so a stale, repeated or half-written file is never read. */
#pragma once

#include "daemon/store/batches.h"

#define SPOOL_TASK_NAME "task"

/* The largest checkpoint has two bytes for each of 2^30 sites. With a graph or a slice's series, a
 * file still stays below this. */
#define SPOOL_MAX_FILE_SIZE ((size_t)3 << 30)

/* The caller frees these. */
char *spool_batch_folder(const char *root, int64_t batch);
char *spool_part_folder(const char *task_folder, int64_t part);
char *spool_slice_path(const char *task_folder, uint64_t from_sweeps);

/* Writes the script, and a task for each replica from its present checkpoint. On failure *culprit
 * is the task that could not be made, or `count` if the fault is the spool's or the database's. */
bool spool_write_batch(const char *root, struct store *store, int64_t batch,
                       const struct task *tasks, size_t count, double slice_seconds,
                       size_t *culprit, struct error *error);

/* Records where a batch may be: first all that sbatch is given, and then the one that took it. */
bool spool_write_clusters(const char *root, int64_t batch, const char *clusters,
                          struct error *error);

/* Returns false if there is no record, as for the batches of releases up to 1.1. */
bool spool_read_clusters(const char *root, int64_t batch, char *out, size_t capacity);

/* Commits and removes the slices that have arrived, and advances placement->sweeps. After
 * ERROR_DAMAGED this attempt can give nothing more. */
bool spool_collect(const char *root, struct store *store, struct placement *placement,
                   struct error *error);

/* Gives the end of a worker's log, printable and on one line. If there is no log, it gives "" and
 * returns false. */
bool spool_log_tail(const char *root, const struct placement *placement, char *out,
                    size_t capacity);

/* Marks a task that the daemon takes back from Slurm's queue, so that its end counts as no trouble,
 * also after a restart. If the mark cannot be written, the job backs off as after any scancel. */
void spool_mark_withdrawn(const char *root, const struct placement *placement);
bool spool_is_withdrawn(const char *root, const struct placement *placement);

/* Removes a task's folder, and the batch's with the last. */
void spool_remove(const char *root, const struct placement *placement);
