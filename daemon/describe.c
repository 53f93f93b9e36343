#include "daemon/describe.h"

#include <stdio.h>
#include <stdlib.h>

#include "daemon/clock.h"
#include "engine/base/memory.h"
#include "schema/json/write.h"

static int demand_order(const void *left, const void *right)
{
    const struct demand *a = left, *b = right;
    if (a->priority != b->priority)
        return a->priority > b->priority ? -1 : 1;
    return (a->seconds > b->seconds) - (a->seconds < b->seconds);
}

static void outlook_fill(struct outlook *outlook)
{
    struct error ignored;
    if (outlook->filled)
        return;
    outlook->filled = true;
    store_demands(outlook->service->store, &outlook->demands, &outlook->count, &ignored);
    if (outlook->demands)
        qsort(outlook->demands, outlook->count, sizeof *outlook->demands, demand_order);
    outlook->totals = allocate(outlook->count + 1, sizeof *outlook->totals);
    for (size_t i = 0; outlook->demands && i < outlook->count; i++)
        outlook->totals[i + 1] = outlook->totals[i] + outlook->demands[i].seconds;
}

void outlook_release(struct outlook *outlook)
{
    free(outlook->demands);
    free(outlook->totals);
}

static size_t count_before(const struct outlook *outlook, struct demand demand)
{
    size_t low = 0, high = outlook->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (demand_order(&outlook->demands[middle], &demand) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* By the time a job ends, those of higher priority have had all their time, and each equal has had
 * as much as this one, or less if that is all it needs. */
static double forecast(struct outlook *outlook, const struct job_record *job)
{
    const struct progress *progress = &job->progress;
    if (!state_is_active(job->state))
        return job->state == DONE ? 0 : NAN;
    if (progress->done == 0)
        return NAN;
    const double seconds = (progress->total - progress->done) * progress->seconds / progress->done;
    const struct settings *settings = outlook->service->settings;
    if (job->backend == BACKEND_SLURM)
        return seconds / (double)MIN(job->replicas, settings->slurm.max_jobs);
    outlook_fill(outlook);
    const struct demand own = {job->priority, seconds * job->threads};
    const size_t sooner = count_before(outlook, own);
    const size_t equals_end = count_before(outlook, (struct demand){job->priority, INFINITY});
    const double shared = outlook->totals[sooner] + (double)(equals_end - sooner) * own.seconds;
    return fmax(seconds / job->replicas, shared / (double)settings->workers);
}

static void explain_slurm_wait(const struct service *service, char *out, size_t capacity)
{
    if (!service->slurm) {
        snprintf(out, capacity, "Slurm is not set up; start the daemon with --slurm-spool");
        return;
    }
    const struct slurm_status status = slurm_status(service->slurm);
    if (status.fault.kind != ERROR_NONE)
        snprintf(out, capacity, "waiting for Slurm: %s", status.fault.message);
    else if (status.reason[0])
        snprintf(out, capacity, "waiting in Slurm's queue (%s)", status.reason);
    else
        snprintf(out, capacity, "waiting to be submitted to Slurm, which has %zu of our jobs",
                 status.placed);
}

/* Returns NULL for a job that is not waiting. */
static const char *explain_wait(const struct service *service, const struct job_record *job,
                                char *out, size_t capacity)
{
    struct error fault;
    if (state_is_active(job->state) && store_fault(service->store, &fault)) {
        snprintf(out, capacity, "held at its last checkpoint until the disk takes writes again: %s",
                 fault.message);
        return out;
    }
    if (job->state != QUEUED)
        return NULL;
    if (job->backend == BACKEND_SLURM) {
        explain_slurm_wait(service, out, capacity);
        return out;
    }
    const struct scheduler_status status = scheduler_status(service->scheduler);
    if (job->memory > service->settings->memory)
        return "it needs more memory than the whole budget; raise --memory";
    if (status.memory_used + job->memory > service->settings->memory || status.short_of_memory)
        return "waiting for memory that running jobs hold";
    return "waiting for a worker; jobs run by priority, and equals take turns";
}

static cJSON *describe_job(struct outlook *outlook, int64_t id, bool whole, struct error *error)
{
    struct job_record job;
    char reason[800];
    cJSON *json = NULL;
    if (store_job(outlook->service->store, id, whole, &job, error))
        json = job_json(&job, forecast(outlook, &job),
                        explain_wait(outlook->service, &job, reason, sizeof reason));
    job_record_release(&job);
    return json;
}

/* A job that has not run yet is taken to be as fast, for each site, as the study's others. */
static double forecast_study(struct outlook *outlook, const struct study_record *study)
{
    if (!state_is_active(study->state))
        return study->state == DONE ? 0 : NAN;
    double eta = 0, seconds = 0, work_done = 0, work_left = 0;
    bool any_unstarted = false;
    for (const struct job_record *job = study->jobs; job < study->jobs + study->job_count; job++) {
        seconds += job->progress.seconds * job->threads;
        work_done += job->progress.done * (double)job->sites;
        if (!state_is_active(job->state))
            continue;
        work_left += (job->progress.total - job->progress.done) * (double)job->sites;
        any_unstarted |= job->progress.done == 0;
        eta = fmax(eta, forecast(outlook, job));
    }
    if (work_done == 0)
        return NAN;
    const struct settings *settings = outlook->service->settings;
    const int64_t cores =
        study->jobs->backend == BACKEND_SLURM ? settings->slurm.max_jobs : settings->workers;
    return any_unstarted ? fmax(eta, work_left * seconds / work_done / (double)cores) : eta;
}

static cJSON *describe_study(struct outlook *outlook, int64_t id, bool whole, struct error *error)
{
    struct study_record study;
    cJSON *json = NULL;
    if (store_study(outlook->service->store, id, whole, &study, error))
        json = study_json(&study, forecast_study(outlook, &study));
    study_record_release(&study);
    return json;
}

cJSON *describe_resource(struct outlook *outlook, struct resource resource, bool whole,
                         struct error *error)
{
    return (resource.kind == KIND_JOB ? describe_job : describe_study)(outlook, resource.id, whole,
                                                                       error);
}

static bool put_counts(cJSON *json, const char *name, struct store *store, enum resource_kind kind,
                       struct error *error)
{
    uint64_t counts[STATE_COUNT];
    bool ok = store_count_states(store, kind, counts, error);
    cJSON *object = json_put_object(json, name);
    for (int state = 0; state < STATE_COUNT; state++)
        json_put_count(object, state_names[state], counts[state]);
    return ok;
}

static void put_slurm(cJSON *json, struct slurm_backend *backend)
{
    json_put_copy(json, "slurm", NULL);
    if (!backend)
        return;
    const struct slurm_status status = slurm_status(backend);
    cJSON *object = json_put_object(json, "slurm");
    json_put_count(object, "in_flight", status.placed);
    json_put_count(object, "running", status.running);
    json_put_string(object, "fault", status.fault.kind != ERROR_NONE ? status.fault.message : NULL);
}

cJSON *describe_service(const struct service *service, struct error *error)
{
    const struct settings *settings = service->settings;
    const struct scheduler_status status = scheduler_status(service->scheduler);
    const struct store_usage usage = store_usage(service->store);
    struct error fault;
    cJSON *json = json_object();
    json_put_string(json, "version", ASHKIND_VERSION);
    json_put_string(json, "kernel", isa_names[settings->isa]);
    json_put_number(json, "uptime_seconds", round(steady_seconds() - service->started));
    json_put_string(json, "fault", store_fault(service->store, &fault) ? fault.message : NULL);
    cJSON *workers = json_put_object(json, "workers");
    json_put_number(workers, "total", (double)settings->workers);
    json_put_count(workers, "busy", status.busy_threads);
    json_put_number(workers, "site_sweeps_per_second", round(status.speed));
    json_put_count(workers, "site_sweeps", status.site_sweeps);
    cJSON *memory = json_put_object(json, "memory");
    json_put_count(memory, "budget_bytes", settings->memory);
    json_put_count(memory, "reserved_bytes", status.memory_used);
    cJSON *disk = json_put_object(json, "disk");
    json_put_count(disk, "database_bytes", usage.database_bytes);
    json_put_count(disk, "free_bytes", usage.free_bytes);
    put_slurm(json, service->slurm);
    if (put_counts(json, "jobs", service->store, KIND_JOB, error) &&
        put_counts(json, "studies", service->store, KIND_STUDY, error))
        return json;
    cJSON_Delete(json);
    return NULL;
}
