/* The fields of a job that ask for more than the usual measurements: `measure` and `snapshots`. */
#pragma once

#include <cjson/cJSON.h>

#include "engine/analysis/statistics/doubt.h"
#include "engine/base/error.h"
#include "engine/measure/extra.h"

struct job_spec;

/* Each replica saves its spins after every so many measured sweeps, until it has `count`. All zeros
 * for a job that saves none. */
struct snapshot_plan {
    int64_t every;
    int64_t count;
};

/* Limits on what the plans may come to, with a spin for each site and field. */
#define MAX_SNAPSHOTS INT64_C(10000000)
#define MAX_SNAPSHOT_SPINS (UINT64_C(1) << 27)
#define MAX_JOB_SNAPSHOT_SPINS UINT64_C(4000000000)

/* Readers and judges for the table in job_fields.c. `value` is NULL for a field that was
 * left out. */
bool measure_read(const cJSON *value, struct job_spec *spec, struct error *error);
bool measure_judge(const struct job_spec *spec, struct error *error);
bool snapshots_read(const cJSON *value, struct job_spec *spec, struct error *error);
bool snapshots_judge(const struct job_spec *spec, struct error *error);

/* The most samples of the disorder that those judges allow a job, and what sets that limit. */
struct sample_limit {
    int64_t most;
    const char *cause; /* a literal that may follow "more samples than" */
};
struct sample_limit measure_sample_limit(const struct job_spec *spec);

/* Adds each of the two fields that the job has. */
void measure_put(cJSON *json, const struct job_spec *spec);

/* Warns if a job's JSON, or a study's, plans more snapshots than its sweeps have room for. */
void snapshots_warn(const cJSON *spec, struct doubts *doubts);

/* The spins in all the snapshots that a job plans. */
uint64_t snapshots_planned_spins(const struct job_spec *spec);

/* How many snapshots a replica has once it has measured so many sweeps. */
uint64_t snapshots_taken(struct snapshot_plan plan, uint64_t measured);
