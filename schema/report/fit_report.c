#include "schema/report/fit_report.h"

#include <stdlib.h>

struct ansatz ansatz_with(const char *name, enum ansatz_constant constant, double value)
{
    struct ansatz ansatz = {.form = ansatz_form_find(name)};
    if (constant < CONSTANT_COUNT)
        ansatz.constants[constant] = value;
    return ansatz;
}

static void report_fit(cJSON *parent, const char *name, const struct ansatz *ansatz,
                       const struct fit *fit)
{
    cJSON *json = json_put_object(parent, name);
    json_put_number(json, "l_min", fit->l_min);
    cJSON *parameters = json_put_object(json, "parameters");
    for (size_t i = 0; i < ansatz_parameter_count(ansatz); i++)
        json_put_estimate(parameters, ansatz->form->parameters[i], fit->parameters[i]);
    json_put_number(json, "chi2", fit->chi2);
    json_put_count(json, "dof", fit->dof);
    json_put_number(json, "level", fit->level);
}

static void judge(const struct fit *fit, struct warnings *warnings)
{
    if (fit->dof == 0)
        warning_add(warnings, WARNING_POOR_FIT,
                    "the fit has no degree of freedom, so nothing tests the ansatz; add a size");
    else if (fit->level < GOOD_LEVEL)
        warning_add(warnings, WARNING_POOR_FIT,
                    "no L_min gives a good fit: at L_min = %g the confidence level is %.2g, so the "
                    "errors leave out corrections to scaling",
                    fit->l_min, fit->level);
}

bool report_fits(cJSON *parent, const struct ansatz *ansatz, const struct fit_point *points,
                 size_t count, struct error *error)
{
    json_put_string(parent, "ansatz", ansatz->form->name);
    json_put_string(parent, "formula", ansatz->form->formula);
    cJSON *constants = json_put_object(parent, "constants");
    for (int i = 0; i < CONSTANT_COUNT; i++)
        if (ansatz->form->needs[i])
            json_put_number(constants, ansatz_constant_names[i], ansatz->constants[i]);

    struct warnings warnings = {0};
    struct fit_scan scan;
    cJSON *fits = json_put_array(parent, "fits");
    bool ok = fit_scan(ansatz, points, count, &scan, error);
    if (ok) {
        for (size_t i = 0; i < scan.count; i++)
            report_fit(fits, NULL, ansatz, &scan.fits[i]);
        report_fit(parent, "preferred", ansatz, &scan.fits[scan.preferred]);
        judge(&scan.fits[scan.preferred], &warnings);
        free(scan.fits);
    } else {
        json_put_copy(parent, "preferred", NULL);
        warning_add(&warnings, WARNING_NO_FIT, "%.300s", error->message);
    }
    report_warnings(parent, &warnings);
    return ok;
}

void report_points(cJSON *parent, const struct fit_point *points, size_t count)
{
    cJSON *list = json_put_array(parent, "points");
    for (size_t i = 0; i < count; i++) {
        cJSON *point = json_put_object(list, NULL);
        json_put_number(point, "size", points[i].size);
        json_put_number(point, "value", points[i].value);
        json_put_number(point, "error", points[i].error);
    }
}

static void report_column_warnings(cJSON *all, const char *name, const struct warnings *warnings)
{
    cJSON *own = json_object();
    const cJSON *list = report_warnings(own, warnings), *warning;
    cJSON_ArrayForEach(warning, list)
        json_put_string(json_put_copy(all, NULL, warning), "column", name);
    cJSON_Delete(own);
}

void report_column(cJSON *columns, cJSON *warnings, const char *name,
                   const struct column_analysis *column)
{
    cJSON *json = json_put_object(columns, NULL);
    json_put_string(json, "name", name);
    json_put_count(json, "samples", column->samples);
    json_put_number(json, "value", column->mean.value);
    json_put_number(json, "error", column->mean.error);
    report_tau_int(json, &column->tau_int);
    report_tau_exp(json, &column->tau_exp, true);
    report_column_warnings(warnings, name, &column->warnings);
}

void report_text_column(cJSON *warnings, const char *name)
{
    struct warnings own = {0};
    warning_add(
        &own, WARNING_TEXT_COLUMN,
        "this column holds text, and is left out; if it tells chains apart, name it replica");
    report_column_warnings(warnings, name, &own);
}
