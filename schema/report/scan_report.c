#include "schema/report/scan_report.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis/study/curves/peaks.h"
#include "schema/report/exponent_report.h"
#include "schema/report/phases_report.h"

static void put_curve_identity(cJSON *json, const struct curve *curve)
{
    json_put_string(json, "algorithm", curve->algorithm->name);
    report_size(json, &curve->system);
}

/* What a crossing and a transition share. */
static cJSON *put_place(cJSON *list, const struct analysed_study *study,
                        const struct crossing *place)
{
    cJSON *json = json_put_estimate(list, NULL, place->coupling);
    json_put_string(json, "observable", place->observable);
    json_put_string(json, "algorithm", place->large->algorithm->name);
    cJSON *sizes = json_put_array(json, "sizes");
    json_put_count(sizes, NULL, place->small->system.geometry.size);
    json_put_count(sizes, NULL, place->large->system.geometry.size);
    const struct model_spec model = scan_model_with(&study->scan, place->coupling.value);
    json_put(json, "model", model_spec_json(&model));
    return json;
}

static void put_transition(cJSON *list, const struct analysed_study *study,
                           const struct transition *transition)
{
    struct crossing place = {transition->coupling, .small = transition->smallest,
                             .large = transition->largest};
    order_observable(transition->order_parameter, "binder", place.observable);
    cJSON *json = put_place(list, study, &place);
    json_put_number(json, "exact", transition->exact);
    report_order_parameter(json, &transition->largest->system, transition->order_parameter);
    report_order(json, transition->order, &transition->limit,
                 strcmp(study->answer.curves.line.coupling, "temperature") == 0);
    cJSON *warnings = report_exponents(json, &transition->largest->system, transition);
    json_put(json, "warnings", warnings);
}

/* Omega is both sigma and tau where their product is ordered too, and otherwise either one. */
static void put_orders(cJSON *json, const char *key, const struct system *system,
                       const struct order_list *orders)
{
    cJSON *list = json_put_array(json, key);
    for (const struct order_parameter *order = orders->items; order < orders->items + orders->count;
         order++) {
        const bool is_both =
            order->field == FIELD_OMEGA &&
            order_list_has(orders, (struct order_parameter){FIELD_SIGMA_TAU, false});
        for (enum field field = FIELD_SIGMA; field <= (is_both ? FIELD_TAU : FIELD_SIGMA);
             field++) {
            char name[ORDER_NAME_SIZE];
            order_name(system,
                       (struct order_parameter){is_both ? field : order->field, order->staggered},
                       name);
            json_put_string(list, NULL, name);
        }
    }
}

static void put_phase(cJSON *list, const struct system *system, const struct scan_phase *phase)
{
    cJSON *json = json_put_object(list, NULL);
    json_put_number(json, "from", phase->from);
    json_put_number(json, "to", phase->to);
    put_orders(json, "ordered", system, &phase->ordered);
    put_orders(json, "unclear", system, &phase->unclear);
}

static void put_peak(cJSON *list, struct curve_peak found)
{
    cJSON *json = json_put_estimate(list, NULL, found.peak.coupling);
    json_put_string(json, "observable", found.observable);
    put_curve_identity(json, found.curve);
    json_put_estimate(json, "height", found.peak.height);
}

void report_scan(cJSON *scan, const struct analysed_study *study)
{
    const struct transitions *found = &study->answer.transitions;
    cJSON *transitions = json_array();
    for (size_t i = 0; i < found->count; i++)
        put_transition(transitions, study, &found->items[i]);
    json_put_string(scan, "coupling", study->answer.curves.line.coupling);
    json_put_copy(scan, "critical_point", transitions->child);
    json_put(scan, "transitions", transitions);
    cJSON *phases = json_put_array(scan, "phases");
    for (size_t i = 0; i < found->phase_count; i++)
        put_phase(phases, &study->answer.curves.items->system, &found->phases[i]);
    cJSON *crossings = json_put_array(scan, "crossings"), *peaks = json_put_array(scan, "peaks");
    for (size_t i = 0; i < found->crossing_count; i++)
        put_place(crossings, study, &found->crossings[i]);
    for (size_t i = 0; i < study->answer.peak_count; i++)
        put_peak(peaks, study->answer.peaks[i]);
}

static cJSON *put_point(cJSON *list, double coupling, struct estimate estimate)
{
    cJSON *json = json_put_estimate(list, NULL, estimate);
    json_put_number(json, "coupling", coupling);
    return json;
}

/* With a thousand steps a tree of the points would be large, so each list is printed at once. */
static void put_measured(cJSON *observables, const struct curve *curve, const char *name)
{
    cJSON *points = json_array();
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        struct estimate estimate;
        if (member_estimate(job->member, name, &estimate))
            put_point(points, job->coupling, estimate);
    }
    char *text = json_into_text(points);
    json_put(observables, name, cJSON_CreateRaw(text));
    free(text);
}

cJSON *scan_measured_json(const struct curve *curve)
{
    cJSON *json = json_object();
    put_curve_identity(json, curve);
    cJSON *observables = json_put_object(json, "observables");
    const struct observable *listed = NULL;
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        const struct member *member = job->member;
        for (size_t i = 0; member->observables != listed && i < member->results->count; i++)
            if (!member->observables[i].quantity->is_derivative &&
                !json_get(observables, member->observables[i].name))
                put_measured(observables, curve, member->observables[i].name);
        listed = member->observables;
    }
    return json;
}

static void put_reweighted(cJSON *json, const struct track *track, const char *quantity)
{
    const struct curve *curve = track->curve;
    put_curve_identity(json, curve);
    cJSON *points = json_put_array(json, "points"), *measured = json_put_array(json, "measured");
    for (size_t i = 0; i < curve->node_count; i++) {
        cJSON *point = put_point(points, curve->nodes[i].coupling, track->values[i].estimate);
        if (curve->nodes[i].distance > GAP_DISTANCE)
            json_put_bool(point, "after_gap", true);
    }
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        struct estimate estimate;
        if (!curve_differentiates(curve, quantity) &&
            member_estimate(job->member, quantity, &estimate))
            put_point(measured, job->coupling, estimate);
    }
    struct peak peaks[MAX_PEAKS];
    cJSON *list = json_put_array(json, "peaks");
    for (size_t i = 0, count = peaks_find(track, peaks); i < count; i++)
        put_peak(list, (struct curve_peak){curve, quantity, peaks[i]});
}

cJSON *scan_curves_json(const struct analysed_study *study, const char *quantity,
                        struct error *error)
{
    cJSON *json = json_object();
    json_put_string(json, "observable", quantity);
    json_put_string(json, "coupling", study->answer.curves.line.coupling);
    cJSON *list = json_put_array(json, "curves");
    bool is_known = study->answer.curves.count == 0;
    for (size_t i = 0; i < study->answer.curves.count; i++) {
        struct track track;
        if (track_create(&track, &study->answer.curves.items[i], quantity)) {
            put_reweighted(json_put_object(list, NULL), &track, quantity);
            is_known = true;
        }
        free(track.values);
    }
    struct doubts gaps = {0};
    curves_warn_of_gaps(&study->answer.curves, &gaps);
    cJSON *all = report_warnings(json, &gaps);
    doubts_release(&gaps);
    report_more_warnings(all, &study->answer.doubts, NULL, NULL);
    if (is_known)
        return json;
    cJSON_Delete(json);
    error_set(
        error, ERROR_INVALID, "observable",
        "is not measured along the whole scan; allowed: a name in the jobs' observables, such as "
        "heat_capacity or binder_sigma, or xi_over_l_<field>");
    return NULL;
}
