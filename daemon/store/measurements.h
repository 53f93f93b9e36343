/* Reads what a job has measured. */
#pragma once

#include <sys/queue.h>
#include <uv.h>

#include "daemon/store/store.h"
#include "engine/analysis/job/realizations.h"
#include "engine/analysis/job/statics.h"
#include "engine/analysis/statistics/series/series.h"
#include "schema/binary/chunk.h"
#include "schema/resource.h"

#define RESTARTED "a target restarted the job while it was being read; ask again"

/* A job at one moment. Its series is read as it is needed, each chunk in a transaction of its own;
 * chunks never change, so later slices do not disturb it. If a target restarts the job, reading
 * fails with ERROR_CONFLICT and RESTARTED. It fails with ERROR_SYSTEM at shutdown, and as
 * abandon_check does. Several threads may read the series at once; all else is for one. */
struct job_view {
    struct store *store;
    int64_t job;
    struct job_spec spec;
    uint64_t sweeps_done;
    struct blocks pool;
    uint64_t *spin_hashes;
    uint64_t *lengths;
    struct series series;
    /* With disorder these are read as they are needed too, and each then sets its hash. */
    struct realizations realizations;
    uint64_t *measured;

    uv_mutex_t lock; /* for the list alone */
    SLIST_HEAD(, view_reader) readers;
};

struct job_view *job_view_open(struct store *store, int64_t job, struct error *error);
void job_view_close(struct job_view *view);

/* A job's spec, and the sweeps that it has done. On success the caller releases the spec. */
bool store_job_spec(struct store *store, int64_t job, struct job_spec *spec, uint64_t *sweeps_done,
                    struct error *error);
