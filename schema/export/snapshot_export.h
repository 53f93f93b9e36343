/* A job's snapshots as one NumPy file, a piece at a time.
 *
 * Its axes are the snapshot, replica after replica; the field, if there are two; then z, y and x,
 * or the site of a graph; and on the honeycomb lattice the site of the cell. */
#pragma once

#include "schema/buffer.h"
#include "schema/spec/job_spec.h"

struct snapshot_source {
    const struct job_spec *spec;
    const uint64_t *counts; /* for each replica */

    /* The bytes of spins.h, which last until the next call. NULL on failure. */
    const uint8_t *(*read)(void *context, uint32_t replica, uint64_t index, struct error *error);
    void *context;
};

struct snapshot_export {
    const struct snapshot_source *source;
    uint32_t replica, end_replica; /* those that are left to give */

    /* These start as zeros. */
    bool started;
    uint64_t index;
    size_t spin; /* within the snapshot */
};

/* Appends the next piece. It appends nothing once all has been given. */
bool snapshot_export_next(struct snapshot_export *export, struct buffer *out, struct error *error);
