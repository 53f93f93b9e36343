#include "schema/spec/pilot.h"

#include <string.h>

#include "engine/analysis/plan/cost.h"
#include "engine/analysis/plan/ladder.h"
#include "engine/analysis/plan/plan.h"
#include "engine/base/memory.h"
#include "engine/model/first_order.h"
#include "schema/json/write.h"
#include "schema/spec/study_plan.h"
#include "schema/spec/target_check.h"

enum { PILOT_STEPS = 5, PILOT_THERMALIZATION = PILOT_SWEEPS / 2 };

/* A round always runs to its end, and no speed is known before the first. So a pilot is shortened
 * to this share of the budget, which leaves room for a machine that is ten times as slow as cost.h
 * has it. A first round of the user's own that is far beyond the budget is refused. */
#define PILOT_SHARE 0.1
#define MOST_EXCESS 5

/* A job is read as a study of one, which has no JSON of its own. */
typedef bool reader(const cJSON *json, uint64_t seed, struct study_spec *out, struct error *error);

static bool read_job(const cJSON *json, uint64_t seed, struct study_spec *out, struct error *error)
{
    *out = (struct study_spec){.jobs = allocate(1, sizeof *out->jobs)};
    out->job_count = job_spec_read(json, seed, out->jobs, error);
    return out->job_count > 0;
}

static bool read_study(const cJSON *json, uint64_t seed, struct study_spec *out,
                       struct error *error)
{
    return study_spec_read(json, (struct spec_rules){.seed = seed}, out, error);
}

static double cost_of(const struct study_spec *study)
{
    double cost = 0;
    for (const struct job_spec *job = study->jobs; job < study->jobs + study->job_count; job++)
        cost += (double)job_spec_end(job) * (double)job->replicas *
                cost_of_sweep(&job->system, job->algorithm, &job->layout);
    return cost;
}

/* Sets the pilot's length, given the jobs that the usual one makes. */
static void fit_pilot(cJSON *json, const struct study_spec *study)
{
    const double share = PILOT_SHARE * study->jobs->target.max_cpu_seconds / cost_of(study);
    int64_t longest = 0;
    for (size_t i = 0; i < study->job_count; i++)
        longest = MAX(longest, study->jobs[i].thermalization);
    if (share < 1)
        json_put_number(json, "sweeps", ceil(share * PILOT_SWEEPS));
    else if (!json_has(json, "thermalization") && longest < PILOT_THERMALIZATION)
        json_put_count(json, "thermalization", PILOT_THERMALIZATION);
}

/* Gives `object[part]` a number that it lacks, if it is an object at all. */
static void fill_in(cJSON *object, const char *part, const char *name, uint64_t count)
{
    cJSON *inner = json_has(object, part) ? cJSON_GetObjectItemCaseSensitive(object, part) : NULL;
    if (cJSON_IsObject(inner) && !json_has(inner, name))
        json_put_count(inner, name, count);
}

static bool choose_sizes(const struct study_spec *trial, cJSON *json, struct error *error)
{
    bool has_jump = false;
    for (const struct job_spec *job = trial->jobs; job < trial->jobs + trial->job_count; job++)
        has_jump |= is_known_first_order(&job->system) || job->abilities.averaging == OVER_WEIGHTS;
    const int64_t most = trial->jobs->target.max_size;
    uint32_t sizes[MAX_FIRST_RUNGS];
    const size_t count = ladder_first(&trial->jobs->system.geometry, has_jump,
                                      most > 0 ? (uint32_t)most : UINT32_MAX, sizes);
    if (count < 2)
        return FAIL_FIELD(error, most > 0 ? "target.max_size" : "aspect",
                          "leaves no room for two sizes that suit the %s lattice; allow L = 12 or "
                          "more, or give sizes",
                          trial->jobs->system.geometry.lattice->name);
    cJSON *list = json_put_array(json, "sizes"),
          *target = cJSON_GetObjectItemCaseSensitive(json, "target");
    for (size_t i = 0; i < count; i++)
        json_put_count(list, NULL, sizes[i]);
    if (!json_has(target, "adds_sizes"))
        json_put_bool(target, "adds_sizes", true);
    return true;
}

/* The sizes depend on the lattice and the models, which are read at the least size for that. */
static bool fill_in_sizes(cJSON *json, uint64_t seed, struct error *error)
{
    json_put_count(json_put_array(json, "sizes"), NULL, MIN_SIZE);
    struct study_spec trial;
    const bool ok = read_study(json, seed, &trial, error) && choose_sizes(&trial, json, error);
    study_spec_release(&trial);
    return ok;
}

static bool read_with_pilot(const cJSON *given, uint64_t seed, reader *read, struct study_spec *out,
                            struct error *error)
{
    cJSON *json = must(cJSON_Duplicate(given, true)), *job;
    const cJSON *jobs = json_get(json, "jobs");
    fill_in(json, "scan", "steps", PILOT_STEPS);
    fill_in(json, "disorder", "samples", PILOT_SAMPLES);
    cJSON_ArrayForEach(job, jobs)
        fill_in(job, "disorder", "samples", PILOT_SAMPLES);
    if (!json_has(given, "sweeps"))
        json_put_count(json, "sweeps", PILOT_SWEEPS);
    bool ok = (!study_spec_leaves_sizes(json) || fill_in_sizes(json, seed, error)) &&
              read(json, seed, out, error);
    if (ok && !json_has(given, "sweeps")) {
        fit_pilot(json, out);
        study_spec_release(out);
        ok = read(json, seed, out, error);
    }
    cJSON_Delete(json);
    return ok;
}

static bool is_repeat(const struct study_spec *study, const char *spent)
{
    struct spent_mark mark = {0};
    for (size_t i = 0; i < study->job_count; i++) {
        cJSON *job = job_spec_json(&study->jobs[i]);
        spent_mark_add(&mark, job);
        cJSON_Delete(job);
    }
    char own[SPENT_MARK_SIZE];
    spent_mark_print(mark, &study->jobs->target, own);
    return strcmp(own, spent) == 0;
}

static bool read_any(const cJSON *json, uint64_t seed, reader *read, struct study_spec *out,
                     struct error *error)
{
    const cJSON *jobs = json_has(json, "jobs") ? json_get(json, "jobs") : NULL, *job;
    *out = (struct study_spec){0};
    cJSON_ArrayForEach(job, jobs)
        if (json_has(job, "target"))
            return FAIL_FIELD(error, "jobs",
                              "a target belongs to the whole study: give it beside jobs, or submit "
                              "each job by itself");
    if (!json_has(json, "target"))
        return read(json, seed, out, error);
    if (!read_with_pilot(json, seed, read, out, error))
        return false;
    const struct target_spec target = out->jobs->target;
    const cJSON *plan = json_get(json_get(json, "target"), "plan");
    if (!target_check_sizes(&target, out->json, error) ||
        !target_check(target.of, out->jobs, out->job_count, json_has(json, "scan"), error))
        return false;
    if (json_has(json_get(json, "target"), "plan") && !study_plan_apply(plan, out, error))
        return WITHIN(error, "target");
    const char *spent = cJSON_GetStringValue(json_get(json_get(json, "target"), "spent"));
    out->jobs->target.is_repeat = spent && is_repeat(out, spent);
    return out->jobs->target.is_repeat || cost_of(out) <= MOST_EXCESS * target.max_cpu_seconds ||
           FAIL_FIELD(error, "target.max_cpu_seconds",
                      "the first round alone would take about %.2g seconds; raise this, or give "
                      "fewer sweeps, less thermalization or smaller sizes",
                      cost_of(out));
}

bool pilot_read_job(const cJSON *json, uint64_t seed, struct job_spec *out, struct error *error)
{
    struct study_spec one;
    const bool ok = read_any(json, seed, read_job, &one, error);
    if (ok)
        *out = one.jobs[--one.job_count];
    study_spec_release(&one);
    return ok;
}

bool pilot_read_study(const cJSON *json, uint64_t seed, struct study_spec *out, struct error *error)
{
    const bool ok = read_any(json, seed, read_study, out, error);
    if (!ok)
        study_spec_release(out);
    return ok;
}
