#include "schema/report/fit_report.h"

#include <stdlib.h>

enum {
    CURVE_STEPS = 24,
    MAX_PLOTTED_FITS = 32, /* with more, each having a residual for each point is too much */
};

static void put_quality(cJSON *json, const struct fit *fit)
{
    json_put_number(json, "chi2", fit ? fit->chi2 : NAN);
    json_put_number(json, "dof", fit ? (double)fit->dof : NAN);
    json_put_number(json, "level", fit ? fit->level : NAN);
}

void report_fitted_value(cJSON *parent, const struct fit *fit, size_t parameter)
{
    json_put_number(parent, "value", fit ? fit->parameters[parameter].value : NAN);
    json_put_number(parent, "error", fit ? fit->parameters[parameter].error : NAN);
    json_put_number(parent, "l_min", fit ? fit->l_min : NAN);
    put_quality(parent, fit);
}

static void put_plot(cJSON *json, const struct size_fit *fitted, const struct fit *fit)
{
    double largest = fit->l_min;
    cJSON *residuals = json_put_array(json, "residuals"), *curve = json_put_object(json, "curve");
    for (const struct fit_point *point = fitted->points.items;
         point < fitted->points.items + fitted->points.count; point++) {
        json_put_number(residuals, NULL,
                        (point->value - fit_value(&fitted->ansatz, fit, point->size)) /
                            point->error);
        largest = fmax(largest, point->size);
    }
    cJSON *sizes = json_put_array(curve, "sizes"), *values = json_put_array(curve, "values");
    for (int step = 0; step <= CURVE_STEPS; step++) {
        const double size = fit->l_min * pow(largest / fit->l_min, (double)step / CURVE_STEPS);
        json_put_number(sizes, NULL, size);
        json_put_number(values, NULL, fit_value(&fitted->ansatz, fit, size));
    }
}

static void put_fit(cJSON *json, const struct size_fit *fitted, const struct fit *fit,
                    bool with_plot)
{
    json_put_number(json, "l_min", fit->l_min);
    cJSON *parameters = json_put_object(json, "parameters");
    for (size_t i = 0; i < ansatz_parameter_count(&fitted->ansatz); i++)
        json_put_estimate(parameters, fitted->ansatz.form->parameters[i], fit->parameters[i]);
    put_quality(json, fit);
    if (with_plot)
        put_plot(json, fitted, fit);
}

void report_points(cJSON *parent, const char *name, struct point_list points)
{
    cJSON *list = json_put_array(parent, name);
    for (size_t i = 0; i < points.count; i++) {
        cJSON *point = json_put_object(list, NULL);
        json_put_number(point, "size", points.items[i].size);
        json_put_number(point, "value", points.items[i].value);
        json_put_number(point, "error", points.items[i].error);
    }
}

cJSON *report_asymptotic(cJSON *parent, struct extrapolation asymptotic)
{
    cJSON *json = json_put_estimate(parent, "asymptotic", asymptotic.estimate);
    json_put_number(json, "statistical_error", asymptotic.statistical_error);
    return json;
}

void report_size_fit(cJSON *parent, const struct size_fit *fit, enum fit_plots plots)
{
    const struct ansatz *ansatz = &fit->ansatz;
    json_put_string(parent, "ansatz", ansatz->form->name);
    json_put_string(parent, "formula", ansatz->form->formula);
    cJSON *constants = json_put_object(parent, "constants");
    for (int i = 0; i < CONSTANT_COUNT; i++)
        if (ansatz->form->needs[i])
            json_put_number(constants, ansatz_constant_names[i], ansatz->constants[i]);
    if (fit->is_extrapolated) {
        report_asymptotic(parent, fit->asymptotic);
        report_points(parent, "effective", fit->effective);
    }
    cJSON *fits = json_put_array(parent, "fits");
    for (size_t i = 0; i < fit->set.count; i++)
        put_fit(json_put_object(fits, NULL), fit, &fit->set.fits[i],
                plots == PLOT_ALL && fit->set.count <= MAX_PLOTTED_FITS);
    json_put_copy(parent, "preferred", NULL);
    if (fit->set.count > 0)
        put_fit(json_put_object(parent, "preferred"), fit, fit_preferred(&fit->set),
                plots != PLOT_NONE);
    report_warnings(parent, &fit->doubts);
}

bool report_fits(cJSON *parent, const struct ansatz *ansatz, struct point_list points,
                 struct error *error)
{
    struct size_fit fit = size_fit_of(*ansatz, points, true);
    const bool ok = fit.set.count > 0 ||
                    FAIL(error, ERROR_INVALID, "%s", doubt_message(&fit.doubts, WARNING_NO_FIT));
    if (ok)
        report_size_fit(parent, &fit, PLOT_ALL);
    size_fit_release(&fit);
    return ok;
}
