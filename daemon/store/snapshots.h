/* Reads the snapshots that a job has taken. */
#pragma once

#include "daemon/store/store.h"
#include "schema/export/snapshot_export.h"

/* A job's snapshots at one moment. They are read as they are needed, each record in a transaction
 * of its own. For one thread at a time. */
struct snapshot_view {
    struct store *store;
    int64_t job;
    struct job_spec spec; /* without the bonds of a graph */
    uint64_t *counts;     /* for each replica */
    struct snapshot_source source;

    struct buffer spins; /* of the record that was read last, ... */
    uint32_t replica;    /* ... which is this replica's ... */
    uint64_t start;      /* ... from this snapshot on */
};

/* Fails with ERROR_INVALID for a job that takes none. */
struct snapshot_view *snapshot_view_open(struct store *store, int64_t job, struct error *error);
void snapshot_view_close(struct snapshot_view *view);

/* Fails with ERROR_NOT_FOUND unless the job has this replica. */
bool snapshot_view_has_replica(const struct snapshot_view *view, int64_t replica,
                               struct error *error);
