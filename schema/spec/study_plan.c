#include "schema/spec/study_plan.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/json/write.h"
#include "schema/spec/scan_spec.h"

enum { MODEL, SIZE, ALGORITHM, SEED, SWEEPS, THERMALIZATION, REPLICAS, SAMPLES, FIELDS };
static const char *const names[FIELDS] = {"model",  "size",           "algorithm", "seed",
                                          "sweeps", "thermalization", "replicas",  "samples"};

void study_plan_put(cJSON *plan, const char *job_spec)
{
    cJSON *spec = cJSON_Parse(job_spec), *entry = json_put_object(plan, NULL);
    for (size_t i = 0; i < FIELDS; i++) {
        const cJSON *value = json_get(i == SAMPLES ? json_get(spec, "disorder") : spec, names[i]);
        if (value && !(i == REPLICAS && json_has(spec, "disorder")))
            json_put_copy(entry, names[i], value);
    }
    cJSON_Delete(spec);
}

bool study_plan_job(const cJSON *study_json, const struct job_spec *like, struct job_place place,
                    struct job_spec *out, struct error *error)
{
    cJSON *json = job_spec_json(like);
    json_put(json, "model", model_spec_json(place.model));
    json_put_count(json, "size", place.size);
    json_put_copy(json, "replicas", json_get(study_json, "replicas"));
    uint64_t seed;
    const bool ok =
        seed_read(json_get(study_json, "seed"), &seed, error) && job_spec_read(json, 0, out, error);
    if (ok)
        out->seed = study_job_seed(seed, job_spec_identity(out), place.repeats);
    cJSON_Delete(json);
    return ok;
}

void study_plan_add_size(cJSON *study_json, uint32_t like, uint32_t size)
{
    cJSON *sizes = cJSON_GetObjectItemCaseSensitive(study_json, "sizes");
    size_t copies = 0;
    const cJSON *item;
    cJSON_ArrayForEach(item, sizes) {
        if (item->valuedouble == size)
            return;
        copies += item->valuedouble == like;
    }
    while (copies-- > 0)
        json_put_count(sizes, NULL, size);
}

static bool is_on_line(const struct scan_spec *scan, const struct model_spec *model)
{
    const double coupling = scan_coupling_of(scan, model);
    const struct model_spec there = scan_model_with(scan, coupling);
    double apart = fabs(there.temperature / model->temperature - 1);
    for (int field = 0; field < SPIN_FIELDS; field++)
        apart += fabs(there.given.of[field] - model->given.of[field]);
    for (int field = 0; field < EXTERNAL_FIELDS; field++)
        apart += fabs(there.external.of[field] - model->external.of[field]);
    return apart < 1e-9 && there.form == model->form &&
           memcmp(there.states, model->states, sizeof there.states) == 0 &&
           (coupling - scan_coupling_of(scan, &scan->from)) *
                   (coupling - scan_coupling_of(scan, &scan->to)) <=
               0;
}

static bool is_like(const struct job_spec *job, const cJSON *entry)
{
    return (job->graph || job->system.geometry.size == json_get_number(entry, "size")) &&
           strcmp(job->algorithm->name, json_get_string(entry, "algorithm")) == 0;
}

/* Appends the job of an entry, if a scan's target could have added it. */
static void add_to_scan(const cJSON *entry, uint64_t seed, struct study_spec *study)
{
    struct job_spec *like = study->jobs, *end = like + study->job_count;
    while (like < end && !is_like(like, entry))
        like++;
    struct scan_spec scan;
    struct model_spec model;
    struct error outdated;
    if (like == end || like->graph ||
        !scan_spec_read(json_get(study->json, "scan"), NULL, &scan, &outdated) ||
        !model_spec_read(json_get(entry, "model"), NULL, &model, &outdated) ||
        !is_on_line(&scan, &model) ||
        !study_plan_job(study->json, like,
                        (struct job_place){&model, like->system.geometry.size, 0}, end, &outdated))
        return;
    if (end->seed == seed)
        study->job_count++;
    else
        job_spec_release(end);
}

static bool apply_entry(const cJSON *entry, struct study_spec *study, bool *is_taken,
                        struct error *error)
{
    const cJSON *given[FIELDS];
    uint64_t seed;
    if (!json_bind(entry, NAMES(names, FIELDS), given, error))
        return false;
    if (!seed_read(given[SEED], &seed, error))
        return WITHIN(error, "seed");
    size_t index = 0;
    while (index < study->job_count && (is_taken[index] || study->jobs[index].seed != seed ||
                                        !is_like(&study->jobs[index], entry)))
        index++;
    if (index == study->job_count)
        add_to_scan(entry, seed, study);
    if (index == study->job_count)
        return true;
    struct job_spec *job = &study->jobs[index];
    is_taken[index] = true;
    if (given[SAMPLES] && system_is_disordered(&job->system)) {
        if (!json_read_integer(given[SAMPLES], 1, MAX_SAMPLES, &job->replicas, error))
            return WITHIN(error, "samples");
        job->disorder.samples = job->replicas;
    }
    if (given[REPLICAS] && !system_is_disordered(&job->system) &&
        !json_read_integer(given[REPLICAS], 1, MAX_REPLICAS, &job->replicas, error))
        return WITHIN(error, "replicas");
    if (!json_read_integer(given[SWEEPS], 1, MAX_SWEEPS, &job->sweeps, error))
        return WITHIN(error, "sweeps");
    return json_read_integer(given[THERMALIZATION], (int64_t)job->algorithm->min_thermalization,
                             MAX_SWEEPS, &job->thermalization, error) ||
           WITHIN(error, "thermalization");
}

bool study_plan_apply(const cJSON *plan, struct study_spec *study, struct error *error)
{
    size_t count, index = 0;
    if (!study->json)
        return FAIL_FIELD(error, "plan", "belongs to a study; a job has its own sweeps");
    if (!json_read_list(plan, MAX_STUDY_JOBS, "jobs", &count, error))
        return WITHIN(error, "plan");
    study->jobs = reallocate(study->jobs, study->job_count + count, sizeof *study->jobs);
    bool *is_taken = allocate(study->job_count + count, sizeof *is_taken), ok = true;
    for (const cJSON *entry = plan->child; ok && entry; entry = entry->next, index++)
        ok = apply_entry(entry, study, is_taken, error) || WITHIN(error, "plan[%zu]", index);
    free(is_taken);
    struct study_size size = {0};
    for (const struct job_spec *job = study->jobs; ok && job < study->jobs + study->job_count;
         job++)
        ok = (job_spec_judge(job, error) && study_size_add(&size, job, error)) ||
             FAIL_FIELD(error, "plan", "passes a limit: %s", error->message);
    return ok;
}
