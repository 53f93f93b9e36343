#include "schema/report/study_results.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "schema/report/exponent_report.h"
#include "schema/report/phases_report.h"
#include "schema/report/scan_report.h"
#include "schema/report/target_report.h"

/* Adds the model, lattice and algorithm that identify a group. */
static void put_identity(cJSON *json, const struct analysed_study *study, const struct group *group)
{
    const struct lattice *lattice = group->first->system.geometry.lattice;
    json_put(json, "model", model_spec_json(&job_of(study, group->first)->spec.model));
    if (can(group->first->abilities, HAS_SAMPLES))
        json_put(json, "disorder",
                 disorder_spec_identity(&job_of(study, group->first)->spec.disorder));
    json_put_string(json, "lattice", lattice ? lattice->name : NULL);
    json_put_string(json, "algorithm", group->first->algorithm->name);
}

static void put_fit(cJSON *json, const char *quantity, const struct size_fit *fit,
                    enum fit_plots plots)
{
    json_put_string(json, "observable", quantity);
    report_points(json, "points", fit->points);
    report_size_fit(json, fit, plots);
}

static cJSON *put_rivals(cJSON *parent, const char *name, const struct rival_fits *rivals,
                         enum fit_plots plots)
{
    cJSON *json = json_put_object(parent, name);
    report_points(json, "points", rivals->points);
    cJSON *list = json_put_array(json, "ansatze");
    for (size_t i = 0; i < rivals->count; i++)
        report_size_fit(json_put_object(list, NULL), &rivals->fits[i], plots);
    return json;
}

static void put_limits(cJSON *json, const struct limits *limits)
{
    cJSON *ratios = json_put_object(json, "xi_over_l");
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        const struct rival_fits *rivals = &limits->xi_over_l[field];
        if (rivals->count > 0)
            report_fitted_value(
                json_put_object(put_rivals(ratios, field_names[field], rivals, PLOT_NONE),
                                "x_star"),
                fit_preferred(&rivals->fits->set), 0);
    }
    put_rivals(json, "li_sokal", &limits->li_sokal, PLOT_PREFERRED);
    put_rivals(json, "li_sokal_variational", &limits->li_sokal_variational, PLOT_PREFERRED);
    if (limits->direction.count > 0)
        put_fit(json_put_object(json, "specific_heat_direction"), "specific_heat_direction",
                limits->direction.fits, PLOT_NONE);
}

cJSON *study_model_json(const struct analysed_study *study, size_t index)
{
    const struct group *group = &study->answer.study.groups[index];
    cJSON *json = json_object();
    put_identity(json, study, group);
    report_system(json_put_object(json, "description"), &group->first->system);
    const struct transition *transition = answer_transition(&study->answer, group);
    report_order(json, transition->order, &transition->limit, true);
    cJSON *warnings = report_exponents(json, &group->first->system, transition);
    cJSON *rows = json_put_array(json, "table");
    for (size_t i = 0; i < group->count; i++) {
        const struct member *member = group->members[i];
        if (member->results->count == 0)
            continue;
        cJSON *row = json_put_object(rows, NULL);
        report_size(row, &member->system);
        json_put_number(row, "job", (double)member->id);
        report_job(row, job_of(study, member));
    }
    const struct limits *limits = answer_limits(&study->answer, group);
    if (limits)
        put_limits(json, limits);
    json_put(json, "warnings", warnings);
    return json;
}

static void put_comparison(cJSON *json, const struct analysed_study *study,
                           const struct comparison *comparison)
{
    const struct group *group = comparison->group;
    put_identity(json, study, group);
    json_put_string(json, "reference", comparison->reference->first->algorithm->name);
    cJSON *table = json_put_array(json, "table");
    for (size_t i = 0; i < group->count; i++) {
        cJSON *row = json_put_object(table, NULL);
        report_size(row, &group->members[i]->system);
        json_put_estimate(row, "tau_int", comparison->rows[i].tau_int);
        json_put_estimate(row, "tau_int_ratio", comparison->rows[i].ratio);
        json_put_estimate(row, "cpu_seconds_per_sample", comparison->rows[i].seconds_per_sample);
    }
    json_put_estimate(json, "tau_int_ratio", comparison->mean_ratio);
}

cJSON *study_head_json(const struct analysed_study *study)
{
    bool final = !target_is_open(study->target);
    uint32_t stream = FIRST_STREAM;
    for (size_t i = 0; i < study->answer.study.member_count; i++) {
        final &= job_results_are_final(&study->jobs[i]);
        stream = MAX(stream, study->jobs[i].spec.stream);
    }
    cJSON *json = json_object();
    json_put_bool(json, "final", final);
    if (study->answer.is_scan)
        report_scan(json_put_object(json, "scan"), study);
    cJSON *models = json_put_array(json, "models");
    for (size_t i = 0; i < study->answer.study.group_count; i++)
        put_identity(json_put_object(models, NULL), study, &study->answer.study.groups[i]);
    const struct comparisons *comparisons = &study->answer.comparisons;
    cJSON *compared = comparisons->count > 0 ? json_put_array(json, "algorithm_comparison") : NULL;
    for (size_t i = 0; i < comparisons->count; i++)
        put_comparison(json_put_object(compared, NULL), study, &comparisons->items[i]);
    report_warnings(json, &study->answer.doubts);
    target_report_study(json, study);
    cJSON *provenance = json_put_object(json, "provenance");
    json_put_string(provenance, "version", ASHKIND_VERSION);
    json_put_count(provenance, "stream", stream);
    json_put_copy(provenance, "seed", json_get(study->spec, "seed"));
    return json;
}

bool study_check_model(const struct analysed_study *study, size_t group, struct error *error)
{
    return group < study->answer.study.group_count ||
           FAIL_FIELD(error, "model", "must be an index from 0 to %zu",
                      MAX(study->answer.study.group_count, 1) - 1);
}

static void put_chosen_fit(cJSON *json, const struct analysed_study *study,
                           const struct group *group, const char *quantity,
                           const struct ansatz *ansatz, enum fit_plots plots)
{
    struct chosen_fit chosen =
        answer_fit(&study->answer, group, quantity, *ansatz, plots != PLOT_NONE);
    put_identity(json, study, group);
    put_fit(json, quantity, &chosen.fit, plots);
    cJSON *warnings = cJSON_GetObjectItemCaseSensitive(json, "warnings");
    report_more_warnings(warnings, &chosen.of_model, NULL, NULL);
    if (chosen.fit.is_extrapolated)
        report_more_warnings(warnings, &study->answer.doubts, NULL, NULL);
    chosen_fit_release(&chosen);
}

cJSON *study_fits_json(const struct analysed_study *study, const char *quantity,
                       const struct ansatz *ansatz, size_t selected, struct error *error)
{
    if (selected != SIZE_MAX && !study_check_model(study, selected, error))
        return NULL;
    cJSON *models = json_array(), *json = NULL;
    for (size_t i = 0; i < study->answer.study.group_count; i++) {
        const struct group *group = &study->answer.study.groups[i];
        if (!group_has_quantity(group, quantity))
            continue;
        const bool is_scan = study->answer.is_scan;
        cJSON *model = json_put_object(models, NULL);
        put_chosen_fit(model, study, group, quantity, ansatz, is_scan ? PLOT_NONE : PLOT_ALL);
        if (i != selected && (selected != SIZE_MAX || json))
            continue;
        json = is_scan ? json_object() : must(cJSON_Duplicate(model, true));
        if (is_scan) /* its models are too many to extrapolate them all */
            put_chosen_fit(json, study, group, quantity, ansatz, PLOT_ALL);
    }
    if (json) {
        json_put(json, "models", models);
        return json;
    }
    cJSON_Delete(models);
    struct buffer times = {0};
    FOR_EACH_RESULT(result, RESULT_TIME)
        buffer_printf(&times, ", %s", result->name);
    error_set(error, ERROR_INVALID, "observable",
              "is not measured here; allowed: a name in the jobs' observables, tau_int.<name>, "
              "xi_over_l_<field>%s",
              times.bytes);
    buffer_release(&times);
    return NULL;
}
