#include "schema/report/exponent_report.h"

void report_order_parameter(cJSON *parent, const struct system *system,
                            struct order_parameter order)
{
    json_put_string(parent, "field", order_field_name(system, order));
    json_put_bool(parent, "staggered", order.staggered);
}

static void put_exponent(cJSON *json, const struct system *system, const struct exponent *exponent)
{
    const struct fit_set *set = &exponent->fits;
    json_put_string(report_asymptotic(json, exponent->asymptotic), "method", exponent->method);
    report_fitted_value(json, fit_preferred(set), 1);
    json_put_number(json, "exact", exponent->exact);
    json_put_string(json, "observable", exponent->observable);
    report_order_parameter(json, system, exponent->order);
    cJSON *each_l_min = json_put_array(json, "scan");
    for (size_t i = 0; i < set->count; i++)
        report_fitted_value(json_put_object(each_l_min, NULL), &set->fits[i], 1);
    report_points(json, "effective", exponent->effective);
    if (exponent->note)
        json_put_string(json, "note", exponent->note);
    if (exponent->is_dynamic)
        json_put_number(json, "lower_bound", exponent->lower_bound);
    json_put_copy(json, "derived", NULL);
}

/* The first that follows from an exponent also stands within that one, as its `derived`. */
static void put_derived(cJSON *all, cJSON *exponents, const struct result *result,
                        struct derived_exponent derived)
{
    if (isnan(derived.estimate.value))
        return;
    cJSON *json = json_put_object(all, result->name),
          *source = cJSON_GetObjectItemCaseSensitive(exponents, result->source);
    json_put_string(json, "name", result->name);
    json_put_number(json, "value", derived.estimate.value);
    json_put_number(json, "error", derived.estimate.error);
    json_put_number(json, "exact", derived.exact);
    if (!cJSON_IsObject(json_get(source, "derived")))
        json_put_copy(source, "derived", json);
    json_put_string(json, "source", result->source);
}

cJSON *report_exponents(cJSON *parent, const struct system *system,
                        const struct transition *transition)
{
    cJSON *exponents = json_put_object(parent, "exponents"),
          *derived = json_put_object(parent, "derived_exponents"), *warnings = json_array();
    report_more_warnings(warnings, &transition->doubts, NULL, NULL);
    report_more_warnings(warnings, &transition->exponents.doubts, "scope", "exponents");
    FOR_EACH_RESULT(result, RESULT_EXPONENT) {
        const struct exponent *exponent = exponents_find(&transition->exponents, result->name);
        if (!exponent)
            continue;
        put_exponent(json_put_object(exponents, result->name), system, exponent);
        report_more_warnings(warnings, &exponent->doubts, "exponent", result->name);
    }
    FOR_EACH_RESULT(result, RESULT_DERIVED)
        put_derived(derived, exponents, result, transition_derive(transition, result));
    return warnings;
}
