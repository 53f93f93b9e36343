#include "daemon/describe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/clock.h"
#include "daemon/results/walk.h"
#include "daemon/store/lists.h"
#include "engine/base/memory.h"
#include "schema/json/write.h"
#include "schema/report/phases_report.h"
#include "schema/report/target_report.h"

enum { MOST_LISTED_JOBS = 32 };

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
    if (job->progress.done == job->progress.total)
        return "it has run its part of this round, and waits for its target to plan the next";
    if (job->backend == BACKEND_SLURM) {
        explain_slurm_wait(service, out, capacity);
        return out;
    }
    const struct scheduler_status status = scheduler_status(service->scheduler);
    if (job->memory > service->settings->memory)
        return "it needs more memory than the whole budget; raise --memory";
    if (status.memory_used + job->memory > service->settings->memory || status.short_of_memory)
        return "waiting for memory that running jobs or analyses hold";
    return "waiting for a worker; jobs run by priority, and equals take turns";
}

/* A checkpoint that cannot be read fails the job and its results, but not its description. */
static void add_walk(struct store *store, const struct job_record *job, cJSON *json)
{
    struct walk walk;
    if (strcmp(json_get_string(json_get(json, "spec"), "algorithm"),
               multicanonical_algorithm.name) == 0 &&
        walk_load(store, job->id, job->replicas, &walk, &(struct error){0}))
        report_walk(cJSON_GetObjectItemCaseSensitive(json, "progress"), &walk);
}

static void add_round_eta(cJSON *json, double seconds)
{
    cJSON *progress = cJSON_GetObjectItemCaseSensitive(json, "progress");
    json_put_number(cJSON_GetObjectItemCaseSensitive(progress, "target"), "round_eta_seconds",
                    seconds);
}

static cJSON *describe_job(struct forecast *forecast, int64_t id, bool whole, struct error *error)
{
    struct job_record job;
    char reason[800];
    cJSON *json = NULL;
    if (store_job(forecast->service->store, id, whole, &job, error))
        json = job_json(&job, forecast_job(forecast, &job),
                        explain_wait(forecast->service, &job, reason, sizeof reason));
    if (json && slurm_is_blocked(forecast->service->slurm, &job, reason, sizeof reason)) {
        json_put_string(json, "waiting", reason);
        json_put_bool(json, "blocked", true);
    }
    if (json)
        add_walk(forecast->service->store, &job, json);
    target_describe_job(json, &job);
    if (json && job.target)
        add_round_eta(json, forecast_sweeps(forecast, &job));
    job_record_release(&job);
    return json;
}

static cJSON *describe_study(struct forecast *forecast, int64_t id, bool whole, struct error *error)
{
    struct study_record study;
    cJSON *json = NULL;
    if (store_study(forecast->service->store, id, whole, &study, error))
        json = study_json(&study, forecast_study(forecast, &study));
    target_describe_study(json, &study);
    if (json && study.target)
        add_round_eta(json, forecast_study_sweeps(forecast, &study));
    study_record_release(&study);
    return json;
}

cJSON *describe_resource(const struct service *service, struct resource resource, bool whole,
                         struct error *error)
{
    struct forecast forecast = {.service = service};
    cJSON *json = (resource.kind == KIND_JOB ? describe_job : describe_study)(
        &forecast, resource.id, whole, error);
    forecast_release(&forecast);
    return json;
}

cJSON *describe_item(struct forecast *forecast, struct resource resource, struct error *error)
{
    return (resource.kind == KIND_JOB ? describe_job : describe_study)(forecast, resource.id, false,
                                                                       error);
}

cJSON *describe_history(const struct service *service, struct resource resource,
                        struct error *error)
{
    struct history history;
    cJSON *json =
        store_history(service->store, resource, &history, error) ? history_json(&history) : NULL;
    history_release(&history);
    return json;
}

cJSON *describe_service(const struct service *service, struct error *error)
{
    const struct settings *settings = service->settings;
    const struct scheduler_status status = scheduler_status(service->scheduler);
    const struct store_usage usage = store_usage(service->store);
    const struct slurm_status slurm =
        service->slurm ? slurm_status(service->slurm) : (struct slurm_status){0};
    const struct error *trouble =
        slurm.fault.kind != ERROR_NONE ? &slurm.fault : &slurm.blockage.cause;
    struct error fault;
    struct service_record record = {
        .kernel = isa_names[settings->isa],
        .uptime_seconds = steady_seconds() - service->started,
        .fault = store_fault(service->store, &fault) ? fault.message : NULL,
        .workers = (uint64_t)settings->workers,
        .busy_workers = status.busy_threads,
        .site_sweeps_per_second = status.speed,
        .site_sweeps = status.site_sweeps,
        .budget_bytes = settings->memory,
        .task_bytes = status.memory_used,
        .request_bytes = budget_usage(service->budget).request_bytes,
        .database_bytes = usage.database_bytes,
        .free_bytes = usage.free_bytes,
        .has_slurm = service->slurm != NULL,
        .slurm_placed = slurm.placed,
        .slurm_running = slurm.running,
        .slurm_blocked_jobs = slurm.blockage.jobs,
        .slurm_fault = trouble->kind != ERROR_NONE ? trouble->message : NULL,
    };
    for (enum resource_kind kind = KIND_JOB; kind <= KIND_STUDY; kind++)
        if (!store_count_states(service->store, kind, record.counts[kind], error))
            return NULL;
    return service_json(&record);
}

cJSON *describe_with_caption(struct store *store, struct resource resource, bool whole,
                             cJSON *document, struct error *error)
{
    cJSON *caption = document ? store_caption(store, resource, whole, error) : NULL;
    if (!caption) {
        cJSON_Delete(document);
        return NULL;
    }
    json_put(document, "caption", caption);
    return document;
}

static int rising_ids(const void *left, const void *right)
{
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

cJSON *describe_with_jobs(const struct service *service, int64_t study, cJSON *document,
                          struct error *error)
{
    static const enum state urgency[] = {FAILED, RUNNING, QUEUED, PAUSED, CANCELLED, DONE};
    int64_t ids[MOST_LISTED_JOBS];
    size_t count = 0;
    double total = 0;
    bool ok = document != NULL;
    for (size_t i = 0, found; ok && i < LENGTH(urgency); i++) {
        if (!study && state_has_ended(urgency[i]))
            continue;
        const struct page page = {KIND_JOB, state_names[urgency[i]], .study = study,
                                  .oldest_first = true, .limit = MOST_LISTED_JOBS - count};
        ok = store_page(service->store, &page, ids + count, &found, error);
        count += found;
        total += json_get_number(json_get(document, study ? "job_states" : "jobs"), page.state);
    }
    if (!ok) {
        cJSON_Delete(document);
        return NULL;
    }
    qsort(ids, count, sizeof *ids, rising_ids);
    cJSON *items = json_put_array(document, "items");
    struct forecast forecast = {.service = service};
    for (size_t i = 0; i < count; i++) {
        /* A job may have changed its state, or have been deleted, between two of the pages. */
        const struct resource job = {KIND_JOB, ids[i]};
        cJSON *item = i > 0 && ids[i] == ids[i - 1] ? NULL : describe_item(&forecast, job, error);
        item = describe_with_caption(service->store, job, false, item, error);
        if (item)
            json_put(items, NULL, item);
    }
    forecast_release(&forecast);
    json_put_number(document, "more", total - cJSON_GetArraySize(items));
    return document;
}
