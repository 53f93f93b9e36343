#include "schema/resource.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "schema/json/parse.h"
#include "schema/json/write.h"
#include "schema/spec/spec_warnings.h"

const char *const kind_names[2] = {"job", "study"};
const char *const state_names[STATE_COUNT] = {"queued", "running", "paused",
                                              "done",   "failed",  "cancelled"};

void job_record_release(struct job_record *job)
{
    free(job->spec);
    free(job->graph);
    free(job->error);
    free(job->target);
    job->target = NULL;
    job->spec = job->graph = job->error = NULL;
}

void study_record_release(struct study_record *study)
{
    for (size_t i = 0; i < study->job_count; i++)
        job_record_release(&study->jobs[i]);
    free(study->jobs);
    free(study->spec);
    free(study->target);
    *study = (struct study_record){0};
}

void history_release(struct history *history)
{
    for (size_t i = 0; i < history->count; i++) {
        free(history->events[i].type);
        free(history->events[i].message);
    }
    free(history->events);
    *history = (struct history){0};
}

/* As in RFC 3339; null for NAN. */
static void time_put(cJSON *object, const char *name, double seconds)
{
    const time_t whole = fabs(seconds) < 1e11 ? (time_t)seconds : -1;
    struct tm utc;
    char text[32];
    bool known =
        whole >= 0 && gmtime_r(&whole, &utc) && strftime(text, sizeof text, "%FT%TZ", &utc);
    json_put_string(object, name, known ? text : NULL);
}

static void put_counts(cJSON *json, const char *name, const uint64_t counts[STATE_COUNT])
{
    cJSON *object = json_put_object(json, name);
    for (int state = 0; state < STATE_COUNT; state++)
        json_put_count(object, state_names[state], counts[state]);
}

static void put_progress(cJSON *json, struct progress progress, double fraction, double eta)
{
    cJSON *object = json_put_object(json, "progress");
    json_put_number(object, "sweeps", progress.measured);
    json_put_number(object, "fraction", fraction);
    json_put_number(object, "sweeps_per_second", progress.done / progress.seconds);
    json_put_number(object, "eta_seconds", eta);
    json_put_number(object, "cpu_seconds", progress.cpu_seconds);
}

cJSON *job_json(const struct job_record *job, double eta, const char *waiting)
{
    cJSON *json = json_object(), *spec = cJSON_Parse(job->spec);
    json_put_number(json, "id", (double)job->id);
    json_put_string(json, "state", state_names[job->state]);
    if (waiting)
        json_put_string(json, "waiting", waiting);
    if (job->state == FAILED)
        json_put_string(json, "error", job->error);
    json_put_number(json, "study", job->study_id ? (double)job->study_id : NAN);
    spec = json_put(json, "spec", spec ? spec : json_object());
    if (job->graph)
        json_put(spec, "graph", cJSON_CreateRaw(job->graph));
    put_progress(json, job->progress, job->progress.done / job->progress.total, eta);
    time_put(json, "created", job->created);
    time_put(json, "finished", job->finished);
    spec_put_warnings(json, spec);
    return json;
}

static void put_first_error(cJSON *json, const struct study_record *study)
{
    const struct job_record *job = study->jobs, *end = job + study->job_count;
    while (job < end && job->state != FAILED)
        job++;
    if (job == end)
        return;
    struct buffer text = {0};
    buffer_printf(&text, "job %" PRId64 ": %s", job->id, job->error ? job->error : "failed");
    json_put_string(json, "error", text.bytes);
    buffer_release(&text);
}

static void put_study_warnings(cJSON *json, const char *text)
{
    /* The warnings are about lattices, and a spec that has only graphs may be very large. */
    cJSON *spec = strstr(text, "\"lattice\"")
                      ? json_parse_stored(text, "the spec", &(struct error){0})
                      : NULL;
    spec_put_warnings(json, spec);
    cJSON_Delete(spec);
}

cJSON *study_json(const struct study_record *study, double eta)
{
    struct progress sum = {0};
    double work = 0, work_done = 0, finished = NAN;
    uint64_t counts[STATE_COUNT] = {0};
    cJSON *ids = json_array();
    for (const struct job_record *job = study->jobs; job < study->jobs + study->job_count; job++) {
        sum.done += job->progress.done;
        sum.measured += job->progress.measured;
        sum.seconds += job->progress.seconds;
        sum.cpu_seconds += job->progress.cpu_seconds;
        work += job->progress.total * (double)job->sites;
        work_done += job->progress.done * (double)job->sites;
        finished = fmax(finished, job->finished);
        counts[job->state]++;
        json_put_number(ids, NULL, (double)job->id);
    }
    cJSON *json = json_object();
    json_put_number(json, "id", (double)study->id);
    json_put_string(json, "state", state_names[study->state]);
    put_first_error(json, study);
    json_put_string(json, "name", study->name);
    if (study->spec)
        json_put(json, "spec", cJSON_CreateRaw(study->spec));
    put_progress(json, sum, work_done / work, eta);
    json_put(json, "jobs", ids);
    put_counts(json, "job_states", counts);
    time_put(json, "created", study->created);
    time_put(json, "finished", state_has_ended(study->state) ? finished : NAN);
    if (study->spec)
        put_study_warnings(json, study->spec);
    return json;
}

cJSON *history_json(const struct history *history)
{
    cJSON *json = json_object(), *items = json_put_array(json, "items");
    for (size_t i = 0; i < history->count; i++) {
        const struct job_event *event = &history->events[i];
        cJSON *item = json_put_object(items, NULL);
        time_put(item, "time", event->time);
        json_put_string(item, "type", event->type);
        json_put_number(item, "sweeps", event->sweeps);
        json_put_string(item, "message", event->message);
    }
    return json;
}

cJSON *service_json(const struct service_record *service)
{
    cJSON *json = json_object();
    json_put_string(json, "version", ASHKIND_VERSION);
    json_put_string(json, "kernel", service->kernel);
    json_put_number(json, "uptime_seconds", round(service->uptime_seconds));
    json_put_string(json, "fault", service->fault);
    cJSON *workers = json_put_object(json, "workers");
    json_put_count(workers, "total", service->workers);
    json_put_count(workers, "busy", service->busy_workers);
    json_put_number(workers, "site_sweeps_per_second", round(service->site_sweeps_per_second));
    json_put_count(workers, "site_sweeps", service->site_sweeps);
    cJSON *memory = json_put_object(json, "memory");
    json_put_count(memory, "budget_bytes", service->budget_bytes);
    json_put_count(memory, "reserved_bytes", service->task_bytes);
    json_put_count(memory, "request_bytes", service->request_bytes);
    cJSON *disk = json_put_object(json, "disk");
    json_put_count(disk, "database_bytes", service->database_bytes);
    json_put_count(disk, "free_bytes", service->free_bytes);
    json_put_copy(json, "slurm", NULL);
    if (service->has_slurm) {
        cJSON *slurm = json_put_object(json, "slurm");
        json_put_count(slurm, "in_flight", service->slurm_placed);
        json_put_count(slurm, "running", service->slurm_running);
        json_put_string(slurm, "fault", service->slurm_fault);
        json_put_count(slurm, "blocked_jobs", service->slurm_blocked_jobs);
    }
    put_counts(json, "jobs", service->counts[KIND_JOB]);
    put_counts(json, "studies", service->counts[KIND_STUDY]);
    return json;
}
