/* The two files that pass between the daemon and a Slurm job. Strings and records stand in their
 * payloads as a size and then the bytes.
 *
 *   task:  stream version, replica, seconds for a slice, spec, graph, checkpoint
 *   slice: stream version, first sweep, seconds, CPU seconds, checkpoint, then each chunk's
 *          start, count and record
 *
 * A checkpoint is its sweeps and its two records. */
#pragma once

#include "schema/binary/slice_record.h"

struct spool_task {
    struct job_spec spec;
    uint32_t replica;
    double slice_seconds;
    struct checkpoint checkpoint;
};

/* Both writers append to *out, and return false only for lack of memory. The readers fail with
 * ERROR_SYSTEM for that. */
bool spool_task_write(const struct spool_task *task, struct buffer *out);

/* On failure there is nothing to release. */
bool spool_task_read(const struct buffer *file, struct spool_task *out, struct error *error);
void spool_task_release(struct spool_task *task);

bool spool_slice_write(const struct job_spec *spec, uint32_t replica, const struct slice *slice,
                       struct buffer *out);

/* Fails with ERROR_DAMAGED unless the slice is this replica's, starts at `from_sweeps`, stays
 * within the spec, and has a sound checkpoint and every measurement. Then there is nothing to
 * release. */
bool spool_slice_read(const struct job_spec *spec, uint32_t replica, uint64_t from_sweeps,
                      const struct buffer *file, struct slice *out, struct error *error);
