#include "schema/export/plain/analyses.h"

#include <string.h>

#include "engine/base/memory.h"
#include "schema/export/plain/caption.h"
#include "schema/export/plain/layout.h"
#include "schema/export/plain/wording.h"
#include "schema/report/collapse_report.h"

enum { NAME_COLUMNS = 40, BAR_COLUMNS = 40 };

static void print_columns(const cJSON *columns, struct buffer *out)
{
    const cJSON *column;
    plain_label("columns", out);
    cJSON_ArrayForEach(column, columns) {
        buffer_printf(out, "%s from %.0f", column->string, json_get_number(column, "position"));
        if (*json_get_string(column, "name")) {
            buffer_add(out, " (");
            utf8_add_printable(out, json_get_string(column, "name"), NAME_COLUMNS);
            buffer_add(out, ")");
        }
        buffer_add(out, column->next ? ", " : "\n");
    }
}

/* Says what the numbers are of, and leaves a gap. */
static void begin(const cJSON *document, struct buffer *out)
{
    plain_caption_of_results(document, out);
    if (cJSON_IsObject(json_get(document, "columns")))
        print_columns(json_get(document, "columns"), out);
    plain_gap(out);
}

static void end(const cJSON *document, struct buffer *out)
{
    plain_warnings(document, out);
    plain_notes(document, out);
}

static void print_fit_set(const cJSON *set, struct buffer *out)
{
    const cJSON *fits = json_get(set, "fits"), *constants = json_get(set, "constants"), *fit, *each;
    const char *observable = json_get_string(set, "observable");
    buffer_printf(out, "fit of %s to %s", *observable ? observable : "the values",
                  json_get_string(set, "formula"));
    cJSON_ArrayForEach(each, constants)
        buffer_printf(out, ", %s = %g", each->string, each->valuedouble);
    buffer_add(out, "\n");
    if (has_value(json_get(set, "asymptotic"))) {
        buffer_add(out, "p = ");
        label_estimate(estimate_in(json_get(set, "asymptotic")), "-", out);
        buffer_add(out, ", allowing for corrections to scaling\n");
    }
    struct buffer table = {0};
    cJSON_ArrayForEach(fit, fits) {
        const cJSON *parameters = json_get(fit, "parameters");
        if (fit == fits->child) {
            cJSON_ArrayForEach(each, parameters)
                buffer_printf(&table, "\t%s", each->string);
            buffer_add(&table, "\tL_min\tchi2/dof\tlevel\n");
        }
        cJSON_ArrayForEach(each, parameters)
            plain_estimate_cell(&table, each);
        plain_quality_cells(&table, fit);
        plain_number_cell(&table, 2,
                          json_get_number(fit, "dof") > 0 ? json_get_number(fit, "level") : NAN);
        const bool is_preferred =
            json_get_number(fit, "l_min") == json_get_number(json_get(set, "preferred"), "l_min");
        buffer_add(&table, is_preferred ? "\tpreferred\n" : "\n");
    }
    if (fits->child) {
        plain_table_apart(&table, "", out);
    }
    end(set, out);
}

void plain_fits(const cJSON *fits, struct buffer *out)
{
    const cJSON *models = json_get(fits, "models"), *model;
    begin(fits, out);
    if (cJSON_GetArraySize(models) < 2) {
        if (json_get(fits, "model") && !models)
            word_heading(fits, out);
        print_fit_set(fits, out);
        return;
    }
    cJSON_ArrayForEach(model, models) {
        plain_gap(out);
        word_heading(model, out);
        print_fit_set(model, out);
    }
}

static void print_collapse_fit(const cJSON *collapse, struct buffer *out)
{
    struct buffer table = {0};
    buffer_add(&table, "\n");
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++) {
        const cJSON *parameter = json_get(collapse, collapse_parameter_names[k]);
        buffer_add(&table, collapse_parameter_names[k]);
        if (json_get(parameter, "held")) {
            buffer_printf(&table, "\t%.10g\t(held fixed)\n", json_get_number(parameter, "value"));
        } else {
            plain_estimate_cell(&table, parameter);
            buffer_printf(&table, "\t(statistical error %.2g)\n",
                          json_get_number(parameter, "statistical_error"));
        }
    }
    const cJSON *quality = json_get(collapse, "quality"), *points = json_get(collapse, "points"),
                *point;
    int used = 0;
    cJSON_ArrayForEach(point, points)
        used += cJSON_IsTrue(json_get(point, "used"));
    buffer_printf(&table, "chi2/dof\t%.1f/%.0f\t(level %.2g; %d of %d points used)\n",
                  json_get_number(quality, "chi2"), json_get_number(quality, "dof"),
                  json_get_number(quality, "level"), used, cJSON_GetArraySize(points));
    plain_table(&table, "", out);
}

void plain_collapse(const cJSON *collapse, struct buffer *out)
{
    begin(collapse, out);
    if (json_get(collapse, "observable"))
        buffer_printf(out, "collapse of %s against %s\n", json_get_string(collapse, "observable"),
                      json_get_string(collapse, "coupling"));
    if (json_get(collapse, "points")->child)
        print_collapse_fit(collapse, out);
    end(collapse, out);
}

void plain_curves(const cJSON *curves, struct buffer *out)
{
    const cJSON *list = json_get(curves, "curves"), *curve, *point;
    begin(curves, out);
    cJSON_ArrayForEach(curve, list) {
        const cJSON *points = json_get(curve, "points");
        struct buffer table = {0};
        buffer_printf(&table, "%s\t%s\n", json_get_string(curves, "coupling"),
                      json_get_string(curves, "observable"));
        cJSON_ArrayForEach(point, points) {
            buffer_printf(&table, "%s%.7g", json_get(point, "after_gap") ? "\n" : "",
                          json_get_number(point, "coupling"));
            plain_estimate_cell(&table, point);
            buffer_add(&table, "\n");
        }
        plain_gap(out);
        buffer_add(out, "== ");
        if (cJSON_IsNumber(json_get(curve, "size")))
            buffer_printf(out, "L = %.0f, ", json_get_number(curve, "size"));
        buffer_printf(out, "%s\n", json_get_string(curve, "algorithm"));
        plain_table(&table, "", out);
    }
    end(curves, out);
}

void plain_histogram(const cJSON *histogram, struct buffer *out)
{
    const cJSON *bins = json_get(histogram, "bins"), *bin;
    double highest = 0;
    cJSON_ArrayForEach(bin, bins)
        highest = fmax(highest, json_get_number(bin, "probability"));
    struct buffer table = {0};
    buffer_add(&table, "energy\tprobability\tsamples\n");
    cJSON_ArrayForEach(bin, bins) {
        const struct estimate probability = {json_get_number(bin, "probability"),
                                             json_get_number(bin, "error")};
        buffer_printf(&table, "%.6f\t", json_get_number(bin, "energy"));
        label_estimate(probability, "-", &table);
        buffer_printf(&table, "\t%.0f\t", json_get_number(bin, "samples"));
        for (int i = 0; i + 0.5 < BAR_COLUMNS * probability.value / highest; i++)
            buffer_add(&table, "#");
        buffer_add(&table, "\n");
    }
    begin(histogram, out);
    /* JSON has null for the infinite temperature of beta = 0. */
    const double temperature = json_get_number(histogram, "temperature");
    buffer_printf(out, "distribution of the energy per site at T = %.7g\n",
                  isnan(temperature) ? INFINITY : temperature);
    plain_table(&table, "rlr", out);
    end(histogram, out);
}

void plain_autocorrelation(const cJSON *autocorrelation, struct buffer *out)
{
    begin(autocorrelation, out);
    buffer_printf(out, "autocorrelation of %s: tau_int ",
                  json_get_string(autocorrelation, "observable"));
    label_estimate(estimate_in(json_get(autocorrelation, "tau_int")), "-", out);
    buffer_add(out, ", tau_exp ");
    label_estimate(estimate_in(json_get(autocorrelation, "tau_exp")), "-", out);
    buffer_add(out, "\n");
    struct buffer table = {0};
    buffer_add(&table, "lag\trho\n");
    const cJSON *rho = json_get(autocorrelation, "rho")->child,
                *error = json_get(autocorrelation, "rho_error")->child;
    for (size_t lag = 0; rho && error; lag++, rho = rho->next, error = error->next) {
        buffer_printf(&table, "%zu\t", lag);
        label_estimate((struct estimate){cJSON_GetNumberValue(rho), cJSON_GetNumberValue(error)},
                       "-", &table);
        buffer_add(&table, "\n");
    }
    plain_table(&table, "r", out);
    end(autocorrelation, out);
}

static void print_decay(const cJSON *correlation, struct buffer *out)
{
    const cJSON *length = json_get(correlation, "correlation_length"),
                *points = json_get(correlation, "points"), *point;
    buffer_printf(out, "%s along %s: ", json_get_string(correlation, "field"),
                  json_get_string(correlation, "axes"));
    if (*json_get_string(length, "reason")) {
        buffer_printf(out, "no correlation length, since %s\n", json_get_string(length, "reason"));
    } else {
        buffer_printf(out, "correlation length%s ",
                      cJSON_IsTrue(json_get(length, "of_strip")) ? " of the strip" : "");
        label_estimate(estimate_in(length), "-", out);
        buffer_printf(out, ", read at r = %.0f\n", json_get_number(length, "r"));
    }
    struct buffer table = {0};
    buffer_add(&table, "r\tG\tW\teffective length\n");
    cJSON_ArrayForEach(point, points) {
        buffer_add_number(&table, json_get_number(point, "r"));
        plain_estimate_cell(&table, json_get(point, "g"));
        plain_estimate_cell(&table, json_get(point, "wall"));
        plain_estimate_cell(&table, json_get(point, "effective_length"));
        buffer_add(&table, "\n");
    }
    plain_table(&table, "r", out);
}

void plain_correlation(const cJSON *document, struct buffer *out)
{
    const cJSON *all = json_get(document, "correlations"), *correlation;
    const char *only = json_get_string(json_get(document, "caption"), "only_field");
    begin(document, out);
    cJSON_ArrayForEach(correlation, all) {
        if (*only && strcmp(json_get_string(correlation, "field"),
                            json_get_string(all->child, "field")) != 0)
            continue;
        plain_gap(out);
        print_decay(correlation, out);
    }
    end(document, out);
}

void plain_analysis(const cJSON *analysis, struct buffer *out)
{
    const cJSON *columns = json_get(analysis, "columns"), *column;
    struct buffer table = {0};
    buffer_add(&table, "column\tsamples\tmean\ttau_int\ttau_exp\n");
    cJSON_ArrayForEach(column, columns) {
        if (json_get(column, "time"))
            continue;
        utf8_add_printable(&table, json_get_string(column, "name"), NAME_COLUMNS);
        buffer_printf(&table, "\t%.0f", json_get_number(column, "samples"));
        plain_estimate_cell(&table, column);
        plain_estimate_cell(&table, json_get(column, "tau_int"));
        plain_estimate_cell(&table, json_get(column, "tau_exp"));
        buffer_add(&table, "\n");
    }
    plain_table(&table, "lr", out);
    end(analysis, out);
}
