/* Reads what a job has measured, and keeps what was made of it. */
#pragma once

#include "daemon/store/store.h"
#include "engine/analysis/results.h"
#include "schema/binary/chunk.h"
#include "schema/spec/job_spec.h"

/* A job at one moment. Its series is read as it is needed, each chunk in a transaction of its own;
 * chunks never change, so later slices do not disturb it. For one thread at a time. */
struct snapshot {
    struct store *store;
    int64_t job;
    struct job_spec spec;
    uint64_t sweeps_done;
    struct pool pool;
    uint64_t *spin_hashes;
    uint64_t *lengths;
    struct series series;

    struct chunk_rows rows; /* the chunk that was read last, ... */
    size_t rows_replica;    /* ... of this replica */
};

struct snapshot *snapshot_open(struct store *store, int64_t job, struct error *error);
void snapshot_close(struct snapshot *snapshot);

/* A job's spec, and the sweeps that it has done. On success the caller releases the spec. */
bool store_job_spec(struct store *store, int64_t job, struct job_spec *spec, uint64_t *sweeps_done,
                    struct error *error);

/* The document that was cached under this key, or NULL. The caller deletes it. */
cJSON *store_cached_results(struct store *store, int64_t job, const char *key);

/* Replaces a job's cached document. Failing to is no error. */
void store_cache_results(struct store *store, int64_t job, const char *key, const cJSON *results);
