/* Jobs, studies and the service as the store keeps them and the API shows them. */
#pragma once

#include "schema/spec/job_spec.h"
#include "schema/target_record.h"

enum resource_kind { KIND_JOB, KIND_STUDY };
extern const char *const kind_names[2];

struct resource {
    enum resource_kind kind;
    int64_t id;
};

enum state { QUEUED, RUNNING, PAUSED, DONE, FAILED, CANCELLED, STATE_COUNT };
extern const char *const state_names[STATE_COUNT];

static inline bool state_is_active(enum state state)
{
    return state <= RUNNING;
}

static inline bool state_has_ended(enum state state)
{
    return state >= DONE;
}

/* What has been saved. Counts are summed over replicas, and include thermalization. */
struct progress {
    double total;
    double done;
    double measured;
    double seconds; /* that chains have run */
    double cpu_seconds;
};

/* Its strings are its own; see job_record_release. */
struct job_record {
    int64_t id;
    int64_t study_id; /* 0 for none */
    int64_t revision;
    enum state state;
    enum backend backend;
    int64_t priority;
    uint32_t replicas;
    uint32_t threads;
    uint64_t sites;
    uint64_t memory;
    struct progress progress;
    double created, finished; /* seconds since 1970, or NAN */
    char *spec;
    char *graph; /* NULL unless there is one and it was asked for */
    char *error;
    struct target_record *target; /* its own, or NULL */
};

void job_record_release(struct job_record *job);

struct study_record {
    int64_t id;
    enum state state;
    char name[NAME_SIZE];
    double created;
    char *spec; /* NULL unless it was asked for */
    size_t job_count;
    struct job_record *jobs;      /* with errors, and with specs if it has a spec and a target */
    struct target_record *target; /* or NULL */
};

void study_record_release(struct study_record *study);

struct job_event {
    double time; /* seconds since 1970 */
    char *type;
    double sweeps; /* measured by then */
    char *message; /* or NULL */
};

/* It owns the events and their strings. */
struct history {
    size_t count;
    struct job_event *events;
};

void history_release(struct history *history);

/* The service at one moment. Its strings are borrowed, and a fault is NULL where there is none. */
struct service_record {
    const char *kernel;
    double uptime_seconds;
    const char *fault;
    uint64_t workers, busy_workers;
    double site_sweeps_per_second;
    uint64_t site_sweeps;
    uint64_t budget_bytes, task_bytes, request_bytes;
    uint64_t database_bytes, free_bytes;
    bool has_slurm;
    uint64_t slurm_placed, slurm_running, slurm_blocked_jobs;
    const char *slurm_fault;
    uint64_t counts[2][STATE_COUNT]; /* by kind */
};

/* The caller deletes these documents. `waiting` may be NULL, and `eta` NAN. */
cJSON *job_json(const struct job_record *job, double eta, const char *waiting);
cJSON *study_json(const struct study_record *study, double eta);
cJSON *history_json(const struct history *history);
cJSON *service_json(const struct service_record *service);
