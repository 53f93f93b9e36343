#include "daemon/target/round.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/errand.h"
#include "daemon/results/job.h"
#include "daemon/results/study.h"
#include "daemon/slice.h"
#include "daemon/spare.h"
#include "daemon/store/catalogue.h"
#include "engine/analysis/plan/cost.h"
#include "engine/analysis/plan/next_round.h"
#include "engine/base/memory.h"
#include "schema/json/write.h"
#include "schema/report/target_report.h"
#include "schema/spec/study_plan.h"

struct round {
    const struct settings *settings;
    struct store *store;
    const struct due_target *due;
    double started; /* by spare_cpu_seconds */

    /* The jobs' records and results, in the order of the answer's members. */
    const struct target_record *target;
    const struct job_record *records;
    const struct job_results *jobs;
    const struct analysed_study *study; /* NULL for a job */
};

static struct round round_start(const struct service *service, const struct due_target *due)
{
    return (struct round){service->settings, service->store, due, .started = spare_cpu_seconds()};
}

static double planning_seconds(const struct round *round)
{
    return spare_cpu_seconds() - round->started;
}

static bool give_up(const struct round *round, struct error *error)
{
    if (error->kind == ERROR_CONFLICT || store_is_interrupted(round->store))
        return false;
    struct plan plan = {.outcome = OUTCOME_NOT_MET, .estimate = NO_ESTIMATE};
    snprintf(
        plan.message, sizeof plan.message,
        "the target cannot be pursued: %s. Once that is mended, a PATCH of the target takes it "
        "up again",
        error->message);
    const struct round_decision decision = {&plan, .planning_cpu_seconds = planning_seconds(round),
                                            .forecast_cpu_seconds = NAN};
    return store_apply_round(round->store, round->due, &decision, error);
}

/* Each replica takes its own snapshots, so more of them would not be what was asked for. */
static int64_t most_replicas_of(const struct job_spec *spec)
{
    return spec->snapshots.count > 0 ? spec->replicas
                                     : MIN(measure_sample_limit(spec).most, MAX_REPLICAS);
}

static struct planned_job planned_job_of(const struct round *round, size_t index)
{
    const struct job_spec *spec = &round->jobs[index].spec;
    const bool is_scan = round->study && round->study->answer.is_scan;
    const struct progress *progress = &round->records[index].progress;
    const bool can_grow = round->records[index].state == QUEUED;
    struct planned_job job = {
        .effort = {(double)spec->thermalization, (double)spec->sweeps, (double)spec->replicas},
        .most_sweeps = (double)(can_grow ? MAX_SWEEPS : spec->sweeps),
        .kept_data = (double)spec->keep_series *
                     (double)algorithm_measuring_interval(spec->algorithm, &spec->system),
        .first_replicas =
            fmin((double)MIN(spec->replicas, round->target->first_replicas),
                 round->study ? json_get_number(round->study->spec, "replicas") : NAN),
        .most_replicas = (double)(can_grow ? most_replicas_of(spec) : spec->replicas),
        .is_step = !is_scan || scan_has_step(&round->study->scan, &spec->model),
        .sweep_seconds = progress->cpu_seconds / progress->done,
        .predates_target = round->records[index].id <= round->target->last_older_job,
        .coupling = is_scan ? scan_coupling_of(&round->study->scan, &spec->model) : NAN};
    /* With disorder, no result rests on the stored series. */
    if (spec->abilities.averaging == OVER_SAMPLES) {
        const struct sample_limit limit = measure_sample_limit(spec);
        job.kept_data = INFINITY;
        job.most_samples = (double)MAX(can_grow ? limit.most : 0, spec->replicas);
        job.sample_limit = limit.cause;
    }
    return job;
}

/* NULL if a job like this can run at that size, and otherwise why not. */
static const char *size_obstacle(const struct round *round, const struct job_spec *like,
                                 uint32_t size)
{
    struct job_spec job;
    if (!study_plan_job(round->study->spec, like, (struct job_place){&like->model, size, 0}, &job,
                        &(struct error){0}))
        return "the largest that its lattice and its measurements allow";
    const bool fits = job.backend == BACKEND_SLURM || slice_memory(&job) <= round->settings->memory;
    job_spec_release(&job);
    return fits ? NULL : "the largest that fits in the memory; raise --memory";
}

static void limit_sizes(const struct round *round, struct plan_request *request)
{
    const struct target_spec *target = &round->target->spec;
    if (!round->study || !target->adds_sizes)
        return;
    request->max_size = target->max_size > 0 ? (uint32_t)target->max_size : INT32_MAX;
    request->size_limit = "which is the target's max_size; raise that";
    const struct study *study = &request->answer->study;
    for (size_t i = 0; i < study->member_count; i++) {
        const struct job_spec *like = &round->jobs[i].spec;
        /* All sizes and couplings of a scan are alike in this. */
        if (request->answer->is_scan && i > 0 &&
            like->algorithm == round->jobs[i - 1].spec.algorithm)
            continue;
        if (!size_obstacle(round, like, request->max_size))
            continue;
        uint32_t allowed = MIN_SIZE, refused = request->max_size;
        while (refused > allowed + 1) {
            const uint32_t middle = allowed + (refused - allowed) / 2;
            *(size_obstacle(round, like, middle) ? &refused : &allowed) = middle;
        }
        request->max_size = allowed;
        request->size_limit = size_obstacle(round, like, refused);
    }
}

static void plan_change(const struct round *round, const struct step *step,
                        const struct planned_job *job, struct planned_change *planned)
{
    const struct effort effort = step->effort;
    planned->job = round->records[step->member].id;
    planned->change.sweeps = (int64_t)effort.sweeps;
    *(grows_by_samples(job) ? &planned->change.samples : &planned->change.replicas) =
        (int64_t)effort.replicas;
    if (effort.thermalization != job->effort.thermalization)
        planned->thermalization = (int64_t)effort.thermalization;
}

/* It is the last of `count` changes. A model that a study lists twice gets two seeds. */
static bool plan_job(const struct round *round, const struct step *step,
                     struct planned_change *changes, size_t count, struct error *error)
{
    assert(round->study);
    const struct job_spec *like = &round->jobs[step->member].spec;
    const struct model_spec model =
        isnan(step->coupling) ? like->model : scan_model_with(&round->study->scan, step->coupling);
    struct job_place place = {&model, step->size, 0};
    for (const struct planned_change *each = changes; each < changes + count - 1; each++)
        place.repeats += !each->job && each->spec.algorithm == like->algorithm &&
                         each->spec.system.geometry.size == step->size &&
                         model_spec_equal(&each->spec.model, &model);
    struct job_spec *spec = &changes[count - 1].spec;
    if (!study_plan_job(round->study->spec, like, place, spec, error))
        return false;
    spec->replicas = (int64_t)step->effort.replicas;
    if (system_is_disordered(&spec->system))
        spec->disorder.samples = spec->replicas;
    spec->sweeps = (int64_t)step->effort.sweeps;
    spec->thermalization = (int64_t)step->effort.thermalization;
    return true;
}

static bool commit(const struct round *round, const struct plan *plan,
                   const struct planned_job *jobs, double forecast, struct error *error)
{
    struct planned_change *changes = allocate(plan->step_count, sizeof *changes);
    cJSON *study_spec = NULL;
    size_t count = 0;
    bool ok = true;
    for (const struct step *step = plan->steps; ok && step < plan->steps + plan->step_count;
         step++) {
        if (!step->reason)
            continue;
        struct planned_change *change = &changes[count++];
        word_step(step, &jobs[step->member], change->message, sizeof change->message);
        const uint32_t like = round->jobs[step->member].spec.system.geometry.size;
        if (step->size == 0)
            plan_change(round, step, &jobs[step->member], change);
        else
            ok = plan_job(round, step, changes, count, error);
        if (round->study && step->size > like) {
            study_spec = study_spec ? study_spec : must(cJSON_Duplicate(round->study->spec, true));
            study_plan_add_size(study_spec, like, step->size);
        }
    }
    const struct round_decision decision = {
        plan, count, changes, study_spec, planning_seconds(round), forecast};
    ok = ok && store_apply_round(round->store, round->due, &decision, error);
    if (!ok && (error->kind == ERROR_INVALID || error->kind == ERROR_DAMAGED))
        ok = give_up(round, error);
    for (size_t i = 0; i < count; i++)
        job_spec_release(&changes[i].spec);
    cJSON_Delete(study_spec);
    free(changes);
    return ok;
}

static bool plan_and_commit(const struct round *round, const struct answer *answer,
                            struct error *error)
{
    const struct study *study = &answer->study;
    struct planned_job *jobs = allocate(study->member_count, sizeof *jobs);
    double measured = planning_seconds(round), modelled = 0, replicas = 0;
    for (size_t i = 0; i < study->member_count; i++) {
        jobs[i] = planned_job_of(round, i);
        const struct progress *progress = &round->records[i].progress;
        measured += progress->cpu_seconds;
        replicas += grows_by_samples(&jobs[i]) ? 1 : jobs[i].effort.replicas;
        modelled +=
            effort_cost(&study->members[i], jobs[i].effort) * progress->done / progress->total;
    }
    const struct target_spec *wanted = &round->target->spec;
    const double spent = measured + round->target->other_cpu_seconds, pace = measured / modelled;
    struct plan_request request = {
        wanted->of, wanted->error, answer, jobs,
        /* Half is left for the jobs that a scan gains. */
        .replicas_left = MAX_STUDY_REPLICAS / 2.0 - replicas, .budget = wanted->max_cpu_seconds,
        .budget_left = wanted->is_repeat ? 0 : wanted->max_cpu_seconds - spent,
        .analysis_seconds = fmax(planning_seconds(round), round->target->planning_cpu_seconds)};
    limit_sizes(round, &request);
    struct plan plan;
    plan_round(&request, &plan);
    const bool ok = commit(round, &plan, jobs, spent + pace * (plan.cost + plan.later_cost), error);
    free(plan.steps);
    free(jobs);
    return ok;
}

static bool decide_job(const struct service *service, const struct due_target *due,
                       struct error *error)
{
    struct store *store = service->store;
    struct round round = round_start(service, due);
    const int64_t id = due->owner.id;
    struct job_record record;
    struct job_results job = {0};
    bool ok = store_job(store, id, false, &record, error) &&
              job_results_load(store, id, DEFAULT_WINDOW_FACTOR, &job, error);
    round.target = record.target;
    round.records = &record;
    round.jobs = &job;
    struct member member = member_of_job(&job);
    struct answer answer;
    answer_create(&answer, &member, ok);
    ok = ok ? plan_and_commit(&round, &answer, error) : give_up(&round, error);
    answer_release(&answer);
    job_results_release(&job);
    job_record_release(&record);
    return ok;
}

/* This comes before the analysis, which may be what made that job fail. */
static bool check_jobs(const struct study_record *record, struct error *error)
{
    for (const struct job_record *job = record->jobs; job < record->jobs + record->job_count; job++)
        if (job->state == FAILED)
            return FAIL(error, ERROR_DAMAGED, "job %" PRId64 " failed: %s", job->id, job->error);
    return true;
}

static bool check_members(const struct study_record *record, const struct study *study,
                          struct error *error)
{
    if (record->job_count != study->member_count)
        return FAIL(error, ERROR_CONFLICT, "a job came or went");
    for (size_t i = 0; i < record->job_count; i++) {
        const struct member *member = &study->members[i];
        if (record->jobs[i].id != member->id)
            return FAIL(error, ERROR_CONFLICT, "a job came or went");
        if (member->fault && !member->is_dropped)
            return FAIL(error, ERROR_DAMAGED, "job %" PRId64 " cannot be analysed: %s", member->id,
                        member->fault);
    }
    return true;
}

static bool decide_study(const struct service *service, const struct due_target *due,
                         struct error *error)
{
    struct store *store = service->store;
    struct round round = round_start(service, due);
    const int64_t id = due->owner.id;
    struct study_record record;
    struct analysed_study *study =
        store_study(store, id, false, &record, error) && check_jobs(&record, error)
            ? analyse_study(store, id, DEFAULT_WINDOW_FACTOR, STUDY_ANSWER, error)
            : NULL;
    bool ok = study && check_members(&record, &study->answer.study, error);
    if (ok) {
        round.target = record.target;
        round.records = record.jobs;
        round.jobs = study->jobs;
        round.study = study;
    }
    ok = ok ? plan_and_commit(&round, &study->answer, error) : give_up(&round, error);
    analysed_study_destroy(study);
    study_record_release(&record);
    return ok;
}

bool round_decide(const struct service *service, const struct due_target *due, struct error *error)
{
    struct errand errand;
    errand_begin(&errand, WORK_PLANNING, due->owner);
    const bool ok = due->owner.kind == KIND_JOB ? decide_job(service, due, error)
                                                : decide_study(service, due, error);
    errand_end(&errand);
    return ok;
}
