#include "daemon/target/round.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/errand.h"
#include "daemon/results/job.h"
#include "daemon/results/study.h"
#include "daemon/spare.h"
#include "daemon/store/catalogue.h"
#include "engine/analysis/plan/cost.h"
#include "engine/analysis/plan/next_round.h"
#include "engine/base/memory.h"
#include "schema/report/target_report.h"
#include "schema/spec/study_plan.h"

struct round {
    struct store *store;
    const struct due_target *due;
    double started; /* by spare_cpu_seconds */

    /* The jobs' records and results, in the order of the answer's members. */
    const struct target_record *target;
    const struct job_record *records;
    const struct job_results *jobs;
    const struct analysed_study *study; /* NULL for a job */
};

static struct round round_start(struct store *store, const struct due_target *due)
{
    return (struct round){store, due, .started = spare_cpu_seconds()};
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

static struct planned_job planned_job_of(const struct round *round, size_t index)
{
    const struct job_spec *spec = &round->jobs[index].spec;
    const bool is_scan = round->study && round->study->answer.is_scan;
    const struct progress *progress = &round->records[index].progress;
    const bool can_grow = round->records[index].state == QUEUED;
    struct planned_job job = {
        .effort = {(double)spec->thermalization, (double)spec->sweeps, (double)spec->replicas},
        .most_sweeps = (double)(can_grow ? MAX_SWEEPS : spec->sweeps),
        .kept_sweeps = (double)(job_spec_kept(spec, 0, UINT64_MAX) *
                                algorithm_measuring_interval(spec->algorithm, &spec->system)),
        .sweep_seconds = progress->cpu_seconds / progress->done,
        .predates_target = round->records[index].id <= round->target->last_older_job,
        .coupling = is_scan ? scan_coupling_of(&round->study->scan, &spec->model) : NAN};
    /* With disorder, no result rests on the stored series. */
    if (spec->abilities.averaging == OVER_SAMPLES) {
        const struct sample_limit limit = measure_sample_limit(spec);
        job.kept_sweeps = INFINITY;
        job.most_samples = (double)MAX(can_grow ? limit.most : 0, spec->replicas);
        job.sample_limit = limit.cause;
    }
    return job;
}

static bool plan_change(const struct round *round, const struct step *step,
                        const struct planned_job *job, struct planned_change *planned,
                        struct error *error)
{
    const struct effort effort = step->effort;
    word_step(step, job, planned->message, sizeof planned->message);
    if (isnan(step->coupling)) {
        planned->job = round->records[step->member].id;
        planned->change.sweeps = (int64_t)effort.sweeps;
        planned->change.samples = grows_by_samples(job) ? (int64_t)effort.replicas : 0;
        if (effort.thermalization != job->effort.thermalization)
            planned->thermalization = (int64_t)effort.thermalization;
        return true;
    }
    assert(round->study);
    const struct model_spec model = scan_model_with(&round->study->scan, step->coupling);
    if (!study_plan_job(round->study->spec, &round->jobs[step->member].spec, &model, &planned->spec,
                        error))
        return false;
    if (grows_by_samples(job))
        planned->spec.replicas = planned->spec.disorder.samples = (int64_t)effort.replicas;
    planned->spec.sweeps = (int64_t)effort.sweeps;
    planned->spec.thermalization = (int64_t)effort.thermalization;
    return true;
}

static bool commit(const struct round *round, const struct plan *plan,
                   const struct planned_job *jobs, double forecast, struct error *error)
{
    struct planned_change *changes = allocate(plan->step_count, sizeof *changes);
    size_t count = 0;
    bool ok = true;
    for (const struct step *step = plan->steps; ok && step < plan->steps + plan->step_count; step++)
        if (step->reason)
            ok = plan_change(round, step, &jobs[step->member], &changes[count++], error);
    const struct round_decision decision = {plan, count, changes, planning_seconds(round),
                                            forecast};
    ok = ok && store_apply_round(round->store, round->due, &decision, error);
    if (!ok && (error->kind == ERROR_INVALID || error->kind == ERROR_DAMAGED))
        ok = give_up(round, error);
    for (size_t i = 0; i < count; i++)
        job_spec_release(&changes[i].spec);
    free(changes);
    return ok;
}

static bool plan_and_commit(const struct round *round, const struct answer *answer,
                            struct error *error)
{
    const struct study *study = &answer->study;
    struct planned_job *jobs = allocate(study->member_count, sizeof *jobs);
    double measured = planning_seconds(round), modelled = 0;
    for (size_t i = 0; i < study->member_count; i++) {
        jobs[i] = planned_job_of(round, i);
        const struct progress *progress = &round->records[i].progress;
        measured += progress->cpu_seconds;
        modelled +=
            effort_cost(&study->members[i], jobs[i].effort) * progress->done / progress->total;
    }
    const struct target_spec *wanted = &round->target->spec;
    const double spent = measured + round->target->other_cpu_seconds, pace = measured / modelled;
    const struct plan_request request = {
        wanted->of,
        wanted->error,
        answer,
        jobs,
        wanted->max_cpu_seconds,
        .budget_left = wanted->is_repeat ? 0 : wanted->max_cpu_seconds - spent,
        .analysis_seconds = fmax(planning_seconds(round), round->target->planning_cpu_seconds)};
    struct plan plan;
    plan_round(&request, &plan);
    const bool ok = commit(round, &plan, jobs, spent + pace * (plan.cost + plan.later_cost), error);
    free(plan.steps);
    free(jobs);
    return ok;
}

static bool decide_job(struct store *store, const struct due_target *due, struct error *error)
{
    struct round round = round_start(store, due);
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

static bool decide_study(struct store *store, const struct due_target *due, struct error *error)
{
    struct round round = round_start(store, due);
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

bool round_decide(struct store *store, const struct due_target *due, struct error *error)
{
    struct errand errand;
    errand_begin(&errand, WORK_PLANNING, due->owner);
    const bool ok = due->owner.kind == KIND_JOB ? decide_job(store, due, error)
                                                : decide_study(store, due, error);
    errand_end(&errand);
    return ok;
}
