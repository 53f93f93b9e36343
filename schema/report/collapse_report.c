#include "schema/report/collapse_report.h"

#include "schema/report/common.h"

const char *const collapse_parameter_names[COLLAPSE_PARAMETERS] = {
    [COLLAPSE_PLACE] = "critical_point",
    [COLLAPSE_INVERSE_NU] = "one_over_nu",
    [COLLAPSE_POWER] = "scaling_exponent",
};

static void put_number_if(cJSON *parent, const char *name, bool is_known, double value)
{
    json_put_number(parent, name, is_known ? value : NAN);
}

static void put_points(cJSON *list, const struct collapse *collapse)
{
    for (const struct collapse_point *point = collapse->points;
         point < collapse->points + collapse->count; point++) {
        const struct estimate y = collapse_y(collapse, point);
        cJSON *json = json_put_object(list, NULL);
        json_put_number(json, "size", point->size);
        json_put_number(json, "coupling", point->coupling);
        json_put_number(json, "x", collapse_x(collapse, point));
        json_put_number(json, "y", y.value);
        json_put_number(json, "error", y.error);
        json_put_bool(json, "used", point->is_used);
    }
}

static cJSON *put_collapse(cJSON *json, const struct collapse *collapse)
{
    const bool found = collapse->is_found;
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++) {
        cJSON *parameter = json_put_object(json, collapse_parameter_names[k]);
        put_number_if(parameter, "value", found, collapse->parameters[k].value);
        put_number_if(parameter, "error", found, collapse->parameters[k].error);
        put_number_if(parameter, "statistical_error", found,
                      collapse->parameters[k].statistical_error);
        if (found && !isnan(collapse->held[k]))
            json_put_bool(parameter, "held", true);
    }
    cJSON *quality = json_put_object(json, "quality");
    put_number_if(quality, "chi2", found, collapse->chi2);
    put_number_if(quality, "dof", found, collapse->dof);
    put_number_if(quality, "level", found, collapse->level);
    json_put_bool(quality, "shared_errors", collapse->shares_errors);
    cJSON *points = json_put_array(json, "points"), *curve = json_put_object(json, "curve");
    cJSON *x = json_put_array(curve, "x"), *y = json_put_array(curve, "y");
    if (found)
        put_points(points, collapse);
    for (int i = 0; found && i < COLLAPSE_CURVE_POINTS; i++) {
        json_put_number(x, NULL, collapse->curve_x[i]);
        json_put_number(y, NULL, collapse->curve_y[i]);
    }
    return report_warnings(json, &collapse->doubts);
}

cJSON *collapse_json(const struct collapse *collapse)
{
    cJSON *json = json_object();
    put_collapse(json, collapse);
    return json;
}

cJSON *scan_collapse_json(const struct collapse *collapse, const struct analysed_study *study,
                          const char *quantity, size_t transition)
{
    cJSON *json = json_object();
    json_put_string(json, "observable", quantity);
    json_put_string(json, "coupling", study->answer.curves.line.coupling);
    put_number_if(json, "transition", transition != SIZE_MAX, (double)transition);
    report_more_warnings(put_collapse(json, collapse), &study->answer.doubts, NULL, NULL);
    return json;
}
