#include "schema/report/study_results.h"

#include <stdlib.h>

#include "engine/analysis/study/comparison.h"
#include "engine/analysis/study/model_analysis.h"
#include "engine/analysis/study/rivals.h"
#include "engine/base/memory.h"
#include "engine/model/exact.h"
#include "schema/report/exponent_report.h"
#include "schema/report/phases_report.h"
#include "schema/report/scan_report.h"
#include "schema/report/target_report.h"

/* Adds the model, lattice and algorithm that identify a group. */
static void put_identity(cJSON *json, const struct analysed_study *study, const struct group *group)
{
    const struct lattice *lattice = group->first->system.geometry.lattice;
    json_put(json, "model", model_spec_json(&job_of(study, group->first)->spec.model));
    if (system_is_disordered(&group->first->system))
        json_put(json, "disorder",
                 disorder_spec_identity(&job_of(study, group->first)->spec.disorder));
    json_put_string(json, "lattice", lattice ? lattice->name : NULL);
    json_put_string(json, "algorithm", group->first->algorithm->name);
}

static void put_group_fits(cJSON *json, const struct group *group, const char *quantity,
                           const struct ansatz *ansatz, enum fit_plots plots)
{
    size_t count;
    struct fit_point *points = group_points(group, quantity, &count);
    json_put_string(json, "observable", quantity);
    report_points(json, points, count);
    report_fit_set(json, ansatz, points, count, plots, &(struct fit){0});
    free(points);
}

/* Fits one quantity to several ansätze. With `limit`, the first fit's A stands under that
 * name too. */
static void put_rivals(cJSON *json, const struct group *group, const char *quantity,
                       struct rivals rivals, enum fit_plots plots, const char *limit)
{
    size_t count;
    struct fit_point *points = group_points(group, quantity, &count);
    report_points(json, points, count);
    cJSON *list = json_put_array(json, "ansatze");
    for (size_t i = 0; i < rivals.count; i++) {
        struct fit preferred;
        const bool fitted = report_fit_set(json_put_object(list, NULL), &rivals.ansatze[i], points,
                                           count, plots, &preferred);
        if (i == 0 && limit)
            report_fitted_value(json_put_object(json, limit), fitted ? &preferred : NULL, 0);
    }
    free(points);
}

/* What xi / L, tau / C_H and the direction of the specific heat tend to as L grows, as in the
 * paper's Tables 14 and 16 and its (4.40). */
static void put_limits(cJSON *json, const struct group *group)
{
    const struct system *system = &group->first->system;
    cJSON *ratios = json_put_object(json, "xi_over_l");
    for (enum field field = 0; field < FIELD_COUNT && geometry_has_momentum(&system->geometry);
         field++) {
        char quantity[OBSERVABLE_NAME_SIZE];
        order_observable((struct order_parameter){field, false}, "xi_over_l", quantity);
        if (system_has_field(system, field))
            put_rivals(json_put_object(ratios, field_names[field]), group, quantity,
                       xi_over_l_rivals(), PLOT_NONE, "x_star");
    }
    put_rivals(json_put_object(json, "li_sokal"), group, "li_sokal_ratio", li_sokal_rivals(),
               PLOT_PREFERRED, NULL);
    put_rivals(json_put_object(json, "li_sokal_variational"), group, "li_sokal_ratio_variational",
               li_sokal_rivals(), PLOT_PREFERRED, NULL);
    const struct ansatz approach =
        ansatz_with("approach", CONSTANT_LIMIT, exact_of(system).direction);
    if (!isnan(approach.constants[CONSTANT_LIMIT]))
        put_group_fits(json_put_object(json, "specific_heat_direction"), group,
                       "specific_heat_direction", &approach, PLOT_NONE);
}

cJSON *study_model_json(const struct analysed_study *study, size_t index)
{
    const struct group *group = &study->study.groups[index];
    cJSON *json = json_object();
    put_identity(json, study, group);
    report_system(json_put_object(json, "description"), &group->first->system);
    struct group_exponents *found = group_exponents_create(group, study->is_scan);
    report_order(json, found->transition.order, &found->transition.limit, true);
    cJSON *warnings = report_exponents(json, &group->first->system, &found->exponents);
    group_exponents_destroy(found);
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
    if (!study->is_scan && !group->first->system.graph)
        put_limits(json, group);
    json_put(json, "warnings", warnings);
    return json;
}

static void put_comparison(cJSON *json, const struct group *group, const struct group *reference)
{
    struct comparison_row *rows = allocate(group->count, sizeof *rows);
    const struct estimate mean = comparison_fill(group, reference, rows);
    json_put_string(json, "reference", reference->first->algorithm->name);
    cJSON *table = json_put_array(json, "table");
    for (size_t i = 0; i < group->count; i++) {
        cJSON *row = json_put_object(table, NULL);
        report_size(row, &group->members[i]->system);
        json_put_estimate(row, "tau_int", rows[i].tau_int);
        json_put_estimate(row, "tau_int_ratio", rows[i].ratio);
        json_put_estimate(row, "cpu_seconds_per_sample", rows[i].seconds_per_sample);
    }
    json_put_estimate(json, "tau_int_ratio", mean);
    free(rows);
}

static void put_comparisons(cJSON *json, const struct analysed_study *study)
{
    cJSON *list = NULL;
    for (size_t i = 0; i < study->study.group_count; i++) {
        const struct group *group = &study->study.groups[i],
                           *reference = comparison_reference(&study->study, group);
        if (!reference)
            continue;
        list = list ? list : json_put_array(json, "algorithm_comparison");
        cJSON *item = json_put_object(list, NULL);
        put_identity(item, study, group);
        put_comparison(item, group, reference);
    }
}

cJSON *study_head_json(const struct analysed_study *study)
{
    bool final = !target_is_open(study->target);
    uint32_t stream = FIRST_STREAM;
    for (size_t i = 0; i < study->study.member_count; i++) {
        final &= job_results_are_final(&study->jobs[i]);
        stream = MAX(stream, study->jobs[i].spec.stream);
    }
    cJSON *json = json_object();
    json_put_bool(json, "final", final);
    if (study->is_scan)
        report_scan(json_put_object(json, "scan"), study);
    cJSON *models = json_put_array(json, "models");
    for (size_t i = 0; i < study->study.group_count; i++)
        put_identity(json_put_object(models, NULL), study, &study->study.groups[i]);
    put_comparisons(json, study);
    report_warnings(json, &study->doubts);
    target_report_study(json, study);
    cJSON *provenance = json_put_object(json, "provenance");
    json_put_string(provenance, "version", ASHKIND_VERSION);
    json_put_count(provenance, "stream", stream);
    json_put_copy(provenance, "seed", json_get(study->spec, "seed"));
    return json;
}

bool study_check_model(const struct analysed_study *study, size_t group, struct error *error)
{
    return group < study->study.group_count ||
           FAIL_FIELD(error, "model", "must be an index from 0 to %zu",
                      MAX(study->study.group_count, 1) - 1);
}

/* An asymptotic power is no more to be trusted than the exponents of the same runs. */
static void add_doubts(cJSON *fits, const struct analysed_study *study, const struct group *group)
{
    if (!json_get(fits, "asymptotic"))
        return;
    cJSON *warnings = cJSON_GetObjectItemCaseSensitive(fits, "warnings");
    struct group_exponents *found = group_exponents_create(group, false);
    report_more_warnings(warnings, &found->exponents.doubts, NULL, NULL);
    report_more_warnings(warnings, &study->doubts, NULL, NULL);
    group_exponents_destroy(found);
}

cJSON *study_fits_json(const struct analysed_study *study, const char *quantity,
                       const struct ansatz *ansatz, size_t selected, struct error *error)
{
    if (selected != SIZE_MAX && !study_check_model(study, selected, error))
        return NULL;
    cJSON *models = json_array(), *json = NULL;
    for (size_t i = 0; i < study->study.group_count; i++) {
        const struct group *group = &study->study.groups[i];
        if (!group_has_quantity(group, quantity))
            continue;
        cJSON *fits = json_put_object(models, NULL);
        put_identity(fits, study, group);
        put_group_fits(fits, group, quantity, ansatz, study->is_scan ? PLOT_NONE : PLOT_ALL);
        add_doubts(fits, study, group);
        if (i == selected || (selected == SIZE_MAX && !json)) {
            json = json_object();
            put_identity(json, study, group);
            put_group_fits(json, group, quantity, ansatz, PLOT_ALL);
            add_doubts(json, study, group);
        }
    }
    if (json) {
        json_put(json, "models", models);
        return json;
    }
    cJSON_Delete(models);
    error_set(error, ERROR_INVALID, "observable",
              "is not measured here; allowed: a name in the jobs' observables, tau_int.<name>, "
              "xi_over_l_<field>, tau_int, tau_exp, tau_int_over_tau_exp, tau_variational, "
              "li_sokal_ratio_variational");
    return NULL;
}
