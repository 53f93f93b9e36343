#include "schema/report/target_report.h"

#include <stdlib.h>

#include "engine/analysis/plan/trust.h"
#include "schema/json/parse.h"
#include "schema/report/common.h"
#include "schema/spec/study_plan.h"

/* The share that an open target shows at most, since a further round may always follow. */
#define NEARLY_DONE 0.99

static cJSON *member_of(cJSON *json, const char *name)
{
    return cJSON_GetObjectItemCaseSensitive(json, name);
}

static cJSON *put_standing(cJSON *parent, const struct target_record *target,
                           struct estimate estimate, bool met)
{
    cJSON *json = json_put_object(parent, "target");
    json_put_string(json, "of", target->spec.of);
    json_put_number(json, "value", estimate.value);
    json_put_number(json, "error", estimate.error);
    json_put_bool(json, "met", met);
    json_put_number(json, "wanted_error", target->spec.error);
    return json;
}

static void put_warning(cJSON *json, const char *message)
{
    if (!member_of(json, "warnings"))
        return;
    /* Advice may be longer than the message of a doubt. */
    cJSON *warning = json_put_object(member_of(json, "warnings"), NULL);
    json_put_string(warning, "code", warning_code_name(WARNING_TARGET_NOT_MET));
    json_put_string(warning, "message", message);
}

static void describe(cJSON *json, const struct target_record *target)
{
    cJSON *progress = member_of(json, "progress");
    const double spent = json_get_number(progress, "cpu_seconds") + target->other_cpu_seconds;
    const bool is_open = target_is_open(target);
    const double forecast = is_open || (target->is_cut && target->outcome == OUTCOME_NOT_MET)
                                ? target->forecast_cpu_seconds
                                : spent;
    json_put_number(progress, "cpu_seconds", spent);
    if (is_open)
        json_put_number(progress, "fraction",
                        fmin(spent / fmin(forecast, target->spec.max_cpu_seconds), NEARLY_DONE));
    cJSON *own = put_standing(progress, target, target->estimate, target->outcome == OUTCOME_MET);
    json_put_number(own, "max_cpu_seconds", target->spec.max_cpu_seconds);
    json_put_number(own, "forecast_cpu_seconds", forecast < spent ? spent : forecast);
    json_put_number(own, "round", (double)target->rounds + 1);
    json_put_string(own, "decision", target->decision[0] ? target->decision : NULL);
    if (target->outcome == OUTCOME_NOT_MET)
        put_warning(json, target->decision);
}

static cJSON *put_target(cJSON *spec, const struct target_record *target,
                         const struct job_record *jobs, size_t count)
{
    cJSON *json = json_put(spec, "target", target_spec_json(&target->spec));
    double seconds = target->other_cpu_seconds;
    for (size_t i = 0; i < count; i++)
        seconds += jobs[i].progress.cpu_seconds;
    const bool has_run_out = target->is_cut || seconds > target->spec.max_cpu_seconds;
    if (!target->spec.is_repeat && (target_is_open(target) || !has_run_out))
        return json;
    struct spent_mark mark = {0};
    for (size_t i = 0; i < count; i++) {
        cJSON *job = cJSON_Parse(jobs[i].spec);
        spent_mark_add(&mark, job);
        cJSON_Delete(job);
    }
    char spent[SPENT_MARK_SIZE];
    spent_mark_print(mark, &target->spec, spent);
    json_put_string(json, "spent", spent);
    return json;
}

void target_describe_job(cJSON *json, const struct job_record *job)
{
    if (!json || !job->target)
        return;
    put_target(member_of(json, "spec"), job->target, job, 1);
    describe(json, job->target);
}

void target_describe_study(cJSON *json, const struct study_record *study)
{
    if (!json || !study->target)
        return;
    cJSON *spec =
        study->spec ? json_parse_stored(study->spec, "the spec", &(struct error){0}) : NULL;
    if (spec) {
        cJSON *target =
            put_target(json_put(json, "spec", spec), study->target, study->jobs, study->job_count);
        cJSON *plan = json_put_array(target, "plan");
        for (size_t i = 0; i < study->job_count; i++)
            study_plan_put(plan, study->jobs[i].spec);
    }
    describe(json, study->target);
}

/* The results may have moved on since the last plan, as after a job was deleted, or be made with
 * another window. So it is they that are judged, and not the plan's word that is taken. */
static void report(cJSON *results, const struct target_record *target, const struct answer *answer)
{
    size_t count;
    struct goal *goals = goals_list(answer, target->spec.of, &count);
    const struct standing standing = standing_of(answer, goals, count);
    free(goals);
    const bool met = !target_is_open(target) && standing_meets(&standing, target->spec.error);
    put_standing(results, target, standing.estimate, met);
    if (!met && !target_is_open(target))
        put_warning(results, target->outcome == OUTCOME_NOT_MET
                                 ? target->decision
                                 : "the target was met, but these results differ from those that "
                                   "met it; a PATCH of the target takes it up again");
}

void target_report_job(cJSON *results, const struct target_record *target,
                       const struct job_results *job)
{
    if (!target)
        return;
    struct member member = member_of_job(job);
    struct answer answer;
    answer_create(&answer, &member, 1);
    report(results, target, &answer);
    answer_release(&answer);
}

void target_report_study(cJSON *results, const struct analysed_study *study)
{
    if (study->target)
        report(results, study->target, &study->answer);
}
