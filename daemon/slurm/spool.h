/* The folders through which the daemon and its Slurm jobs exchange files:
 *
 *   SPOOL/<instance>/batch-<n>/task.sh
 *   SPOOL/<instance>/batch-<n>/<position>/{task, log, slice-<first sweep>}
 *
 * Every attempt at a replica has a folder of its own. The daemon only ever opens the slice that
 * starts at the replica's checkpoint, so a stale, repeated or half-written file is never read. */
#pragma once

#include "daemon/store/batches.h"

#define SPOOL_TASK_NAME "task"

/* A lattice's checkpoint, or the largest graph, stays below this. */
#define SPOOL_MAX_FILE_SIZE ((size_t)1 << 30)

/* The caller frees these. */
char *spool_batch_folder(const char *root, int64_t batch);
char *spool_slice_path(const char *task_folder, uint64_t from_sweeps);

/* Writes the script, and a task for each replica from its present checkpoint. */
bool spool_write_batch(const char *root, struct store *store, int64_t batch,
                       const struct task *tasks, size_t count, double slice_seconds,
                       struct error *error);

/* Commits and removes the slices that have arrived, and advances placement->sweeps. After
 * ERROR_DAMAGED this attempt can give nothing more. */
bool spool_collect(const char *root, struct store *store, struct placement *placement,
                   struct error *error);

/* The end of a worker's log, printable and on one line. */
void spool_log_tail(const char *root, const struct placement *placement, char *out,
                    size_t capacity);

/* Removes a task's folder, and the batch's with the last. */
void spool_remove(const char *root, const struct placement *placement);
