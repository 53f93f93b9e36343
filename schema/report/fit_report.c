#include "schema/report/fit_report.h"

#include <stdlib.h>

#include "engine/base/memory.h"

enum {
    CURVE_STEPS = 24,
    MAX_PLOTTED_FITS = 32, /* with more, each having a residual for each point is too much */
};

struct fitted {
    const struct ansatz *ansatz;
    const struct fit_point *points;
    size_t count;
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

static void put_plot(cJSON *json, const struct fitted *fitted, const struct fit *fit)
{
    double largest = fit->l_min;
    cJSON *residuals = json_put_array(json, "residuals"), *curve = json_put_object(json, "curve");
    for (const struct fit_point *point = fitted->points; point < fitted->points + fitted->count;
         point++) {
        json_put_number(residuals, NULL,
                        (point->value - fit_value(fitted->ansatz, fit, point->size)) /
                            point->error);
        largest = fmax(largest, point->size);
    }
    cJSON *sizes = json_put_array(curve, "sizes"), *values = json_put_array(curve, "values");
    for (int step = 0; step <= CURVE_STEPS; step++) {
        const double size = fit->l_min * pow(largest / fit->l_min, (double)step / CURVE_STEPS);
        json_put_number(sizes, NULL, size);
        json_put_number(values, NULL, fit_value(fitted->ansatz, fit, size));
    }
}

static void put_fit(cJSON *json, const struct fitted *fitted, const struct fit *fit, bool with_plot)
{
    json_put_number(json, "l_min", fit->l_min);
    cJSON *parameters = json_put_object(json, "parameters");
    for (size_t i = 0; i < ansatz_parameter_count(fitted->ansatz); i++)
        json_put_estimate(parameters, fitted->ansatz->form->parameters[i], fit->parameters[i]);
    put_quality(json, fit);
    if (with_plot)
        put_plot(json, fitted, fit);
}

static void put_points(cJSON *list, const struct fit_point *points, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        cJSON *point = json_put_object(list, NULL);
        json_put_number(point, "size", points[i].size);
        json_put_number(point, "value", points[i].value);
        json_put_number(point, "error", points[i].error);
    }
}

void report_points(cJSON *parent, const struct fit_point *points, size_t count)
{
    put_points(json_put_array(parent, "points"), points, count);
}

void report_effective(cJSON *parent, const struct fit_point *points, size_t count)
{
    put_points(json_put_array(parent, "effective"), points, count);
}

cJSON *report_asymptotic(cJSON *parent, struct asymptotic asymptotic)
{
    cJSON *json = json_put_estimate(parent, "asymptotic",
                                    (struct estimate){asymptotic.value, asymptotic.error});
    json_put_number(json, "statistical_error", asymptotic.statistical_error);
    return json;
}

static void put_extrapolation(cJSON *parent, const struct fitted *fitted, struct doubts *doubts)
{
    struct fit_point *effective = allocate(fitted->count, sizeof *effective);
    report_asymptotic(parent, asymptotic_of_points(fitted->points, fitted->count, doubts));
    report_effective(parent, effective,
                     effective_exponents(fitted->points, fitted->count, effective));
    free(effective);
}

bool report_fit_set(cJSON *parent, const struct ansatz *ansatz, const struct fit_point *points,
                    size_t count, enum fit_plots plots, struct fit *preferred)
{
    const struct fitted fitted = {ansatz, points, count};
    json_put_string(parent, "ansatz", ansatz->form->name);
    json_put_string(parent, "formula", ansatz->form->formula);
    cJSON *constants = json_put_object(parent, "constants");
    for (int i = 0; i < CONSTANT_COUNT; i++)
        if (ansatz->form->needs[i])
            json_put_number(constants, ansatz_constant_names[i], ansatz->constants[i]);

    struct doubts doubts = {0};
    struct fit_set set;
    const struct fit *best = fit_and_judge(ansatz, points, count, &set, &doubts);
    if (plots != PLOT_NONE && ansatz->form == ansatz_named("power").form)
        put_extrapolation(parent, &fitted, &doubts);
    cJSON *fits = json_put_array(parent, "fits");
    for (size_t i = 0; i < set.count; i++)
        put_fit(json_put_object(fits, NULL), &fitted, &set.fits[i],
                plots == PLOT_ALL && set.count <= MAX_PLOTTED_FITS);
    json_put_copy(parent, "preferred", NULL);
    if (best) {
        put_fit(json_put_object(parent, "preferred"), &fitted, best, plots != PLOT_NONE);
        *preferred = *best;
    }
    report_warnings(parent, &doubts);
    doubts_release(&doubts);
    free(set.fits);
    return best != NULL;
}

bool report_fits(cJSON *parent, const struct ansatz *ansatz, const struct fit_point *points,
                 size_t count, struct error *error)
{
    struct fit_set set;
    const bool ok = fit_each_l_min(ansatz, points, count, &set, error);
    free(set.fits);
    return ok && report_fit_set(parent, ansatz, points, count, PLOT_ALL, &(struct fit){0});
}
