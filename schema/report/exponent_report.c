#include "schema/report/exponent_report.h"

void report_order_parameter(cJSON *parent, const struct system *system,
                            struct order_parameter order)
{
    json_put_string(parent, "field", order_field_name(system, order));
    json_put_bool(parent, "staggered", order.staggered);
}

static void put_derived(cJSON *parent, struct derived_exponent derived)
{
    if (!derived.name) {
        json_put_copy(parent, "derived", NULL);
        return;
    }
    cJSON *json = json_put_object(parent, "derived");
    json_put_string(json, "name", derived.name);
    json_put_number(json, "value", derived.estimate.value);
    json_put_number(json, "error", derived.estimate.error);
    json_put_number(json, "exact", derived.exact);
}

static void put_exponent(cJSON *json, const struct system *system, const struct exponent *exponent)
{
    const struct fit_set *set = &exponent->fits;
    json_put_string(report_asymptotic(json, exponent->asymptotic), "method", exponent->method);
    report_fitted_value(json, set->count > 0 ? &set->fits[set->preferred] : NULL, 1);
    json_put_number(json, "exact", exponent->exact);
    json_put_string(json, "observable", exponent->observable);
    report_order_parameter(json, system, exponent->order);
    cJSON *each_l_min = json_put_array(json, "scan");
    for (size_t i = 0; i < set->count; i++)
        report_fitted_value(json_put_object(each_l_min, NULL), &set->fits[i], 1);
    report_effective(json, exponent->effective, exponent->effective_count);
    if (exponent->note)
        json_put_string(json, "note", exponent->note);
    if (exponent->is_dynamic)
        json_put_number(json, "lower_bound", exponent->lower_bound);
}

cJSON *report_exponents(cJSON *parent, const struct system *system,
                        const struct exponents *exponents)
{
    cJSON *json = json_put_object(parent, "exponents"), *warnings = json_array();
    report_more_warnings(warnings, &exponents->doubts, NULL, NULL);
    for (const struct exponent *each = exponents->of; each < exponents->of + EXPONENT_COUNT;
         each++) {
        if (!each->name)
            continue;
        cJSON *own = json_put_object(json, each->name);
        put_exponent(own, system, each);
        put_derived(own, exponent_derived(exponents, (size_t)(each - exponents->of)));
        report_more_warnings(warnings, &each->doubts, "exponent", each->name);
    }
    return warnings;
}
