#include "schema/resource.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#include "schema/json/write.h"

const char *const kind_names[2] = {"job", "study"};
const char *const state_names[STATE_COUNT] = {"queued", "running", "paused",
                                              "done",   "failed",  "cancelled"};

void job_record_release(struct job_record *job)
{
    free(job->spec);
    free(job->graph);
    free(job->error);
    job->spec = job->graph = job->error = NULL;
}

void study_record_release(struct study_record *study)
{
    for (size_t i = 0; i < study->job_count; i++)
        job_record_release(&study->jobs[i]);
    free(study->jobs);
    free(study->spec);
    *study = (struct study_record){0};
}

void time_put(cJSON *object, const char *name, double seconds)
{
    const time_t whole = fabs(seconds) < 1e11 ? (time_t)seconds : -1;
    struct tm utc;
    char text[32];
    bool known =
        whole >= 0 && gmtime_r(&whole, &utc) && strftime(text, sizeof text, "%FT%TZ", &utc);
    json_put_string(object, name, known ? text : NULL);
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

cJSON *study_json(const struct study_record *study, double eta)
{
    struct progress sum = {0};
    double work = 0, work_done = 0, finished = NAN;
    size_t counts[STATE_COUNT] = {0};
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
    cJSON *states = json_put_object(json, "job_states");
    for (int state = 0; state < STATE_COUNT; state++)
        json_put_count(states, state_names[state], counts[state]);
    time_put(json, "created", study->created);
    time_put(json, "finished", state_has_ended(study->state) ? finished : NAN);
    return json;
}
