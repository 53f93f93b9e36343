/* A job as it was asked for, checked, with every default filled in.
 *
 * job_fields.c reads each field, job_spec.c reads and writes a whole spec as JSON, and job_chain.c
 * derives from a spec what its chains and their records need. */
#pragma once

#include "engine/analysis/job/abilities.h"
#include "engine/update/chain.h"
#include "schema/spec/disorder_spec.h"
#include "schema/spec/geometry_spec.h"
#include "schema/spec/measure_spec.h"
#include "schema/spec/model_spec.h"
#include "schema/spec/target_spec.h"

enum { NAME_SIZE = 256, MAX_REPLICAS = 4096, MAX_THREADS = 256, MAX_PRIORITY = 1000000 };

/* Small enough that counts over all replicas are exact in JSON. */
#define MAX_SWEEPS INT64_C(1000000000000)

enum backend { BACKEND_LOCAL, BACKEND_SLURM, BACKEND_COUNT };
extern const char *const backend_names[BACKEND_COUNT];

enum start { START_RANDOM, START_ORDERED, START_MIXED, START_COUNT };
extern const char *const start_names[START_COUNT];

struct job_spec {
    char name[NAME_SIZE];
    struct model_spec model;
    struct disorder_spec disorder;
    struct system system;
    struct graph *graph; /* owned; the system borrows it */
    char *graph_text;    /* its JSON */
    const struct algorithm *algorithm;
    int64_t sweeps;
    int64_t thermalization;
    enum start start;
    uint64_t seed;
    uint32_t stream;
    int64_t replicas; /* its chains: with disorder, one for each sample */
    int64_t threads;
    int64_t keep_series;
    bool measures[MEASURE_COUNT];
    struct snapshot_plan snapshots;
    int64_t priority;
    enum backend backend;
    struct target_spec target; /* of a new spec alone: the store keeps it apart */
    struct layout layout;      /* this and the next follow from the rest */
    struct abilities abilities;
};

/* What a spec is read under. Types and ranges are checked either way, and are never narrowed. */
struct spec_rules {
    uint64_t seed; /* for a spec that gives none */

    /* The spec was accepted once, perhaps by an earlier release. It is not judged again, and a
     * field that it lacks has the value that it had before that field existed. */
    bool stored;
};

/* In the order in which they are read: a field's default or range may depend on earlier ones. */
enum job_field {
    JOB_NAME,
    JOB_LATTICE,
    JOB_MODEL,
    JOB_GRAPH,
    JOB_ASPECT,
    JOB_SIZE,
    JOB_BOUNDARY,
    JOB_DISORDER,
    JOB_ALGORITHM,
    JOB_SWEEPS,
    JOB_THERMALIZATION,
    JOB_START,
    JOB_SEED,
    JOB_STREAM,
    JOB_REPLICAS,
    JOB_THREADS,
    JOB_KEEP_SERIES,
    JOB_MEASURE,
    JOB_SNAPSHOTS,
    JOB_PRIORITY,
    JOB_BACKEND,
    JOB_TARGET,
    JOB_FIELD_COUNT,
};
struct names job_field_names(void);

/* A new spec. Leaves nothing to release on failure. `seed` is used if the JSON gives none. */
bool job_spec_read(const cJSON *json, uint64_t seed, struct job_spec *out, struct error *error);

/* The same from each field's value, or NULL. On failure *culprit is the field, and the caller
 * names it with error_nest. */
bool job_spec_read_fields(const cJSON *const values[JOB_FIELD_COUNT], struct spec_rules rules,
                          struct job_spec *out, enum job_field *culprit, struct error *error);

/* From the text of job_spec_json, and the graph's text or NULL. */
bool job_spec_read_stored(const char *text, const char *graph, struct job_spec *out,
                          struct error *error);

/* Judges a spec as a new one is judged. For one that has grown since it was read. */
bool job_spec_judge(const struct job_spec *spec, struct error *error);

void job_spec_release(struct job_spec *spec);

/* Everything but the graph, which can be large and is kept apart. */
cJSON *job_spec_json(const struct job_spec *spec);

bool seed_read(const cJSON *json, uint64_t *seed, struct error *error);
void seed_put(cJSON *object, uint64_t seed);

/* A hash of what a job simulates: its model, geometry and algorithm. Stored records and the
 * seeds of stored studies depend on it, so it must never change for a spec that was ever accepted:
 * a new field joins it only where it differs from its default. */
uint64_t job_spec_identity(const struct job_spec *spec);

struct chain_setup job_spec_chain(const struct job_spec *spec, uint32_t replica);

/* How many measurements of a replica are stored after so many measured sweeps. */
uint64_t job_spec_kept(const struct job_spec *spec, uint32_t replica, uint64_t measured);

/* The sweeps of a complete replica, thermalization included. */
uint64_t job_spec_end(const struct job_spec *spec);

/* How many of a replica's first `sweeps` sweeps are measured. */
uint64_t job_spec_measured(const struct job_spec *spec, uint64_t sweeps);
