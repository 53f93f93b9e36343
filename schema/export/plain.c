#include "schema/export/plain.h"

#include "schema/export/label.h"
#include "schema/report/common.h"

static void column(struct buffer *out, struct estimate estimate, int width)
{
    const size_t start = out->size;
    label_estimate(estimate, "-", out);
    buffer_printf(out, "%*s", (int)fmax(width - (double)(out->size - start), 1), "");
}

static void end_line(struct buffer *out)
{
    while (out->bytes[out->size - 1] == ' ')
        out->size--;
    buffer_add(out, "\n");
}

static void list_warnings(struct buffer *out, const cJSON *parent)
{
    const cJSON *warnings = json_get(parent, "warnings"), *warning;
    cJSON_ArrayForEach(warning, warnings) {
        const char *exponent = json_get_string(warning, "exponent");
        buffer_printf(out, "warning: %s%s%s\n", exponent, *exponent ? ": " : "",
                      json_get_string(warning, "message"));
    }
}

void plain_job_results(const cJSON *results, struct buffer *out)
{
    buffer_printf(out, "%-30s%-20s%s\n", "observable", "value", "tau_int");
    const cJSON *observables = json_get(results, "observables"), *observable;
    cJSON_ArrayForEach(observable, observables) {
        buffer_printf(out, "%-30s", observable->string);
        column(out, estimate_in(observable), 20);
        if (json_get(observable, "tau_int"))
            column(out, estimate_in(json_get(observable, "tau_int")), 0);
        end_line(out);
    }
    list_warnings(out, results);
}

static void list_exponents(struct buffer *out, const cJSON *model)
{
    label_model(json_get(model, "model"), out);
    buffer_printf(out, ", %s\n  %-21s%-14s%-10s%-7s%s\n", json_get_string(model, "algorithm"),
                  "exponent", "fitted", "exact", "L_min", "chi2/dof");
    const cJSON *exponents = json_get(model, "exponents"), *exponent;
    cJSON_ArrayForEach(exponent, exponents) {
        buffer_printf(out, "  %-21s", exponent->string);
        column(out, estimate_in(exponent), 14);
        column(out, (struct estimate){json_get_number(exponent, "exact"), NAN}, 10);
        if (!isnan(estimate_in(exponent).value))
            buffer_printf(out, "%-7.0f%.1f/%.0f", json_get_number(exponent, "l_min"),
                          json_get_number(exponent, "chi2"), json_get_number(exponent, "dof"));
        end_line(out);
    }
    cJSON_ArrayForEach(exponent, exponents)
        if (json_get(exponent, "note"))
            buffer_printf(out, "note: %s\n", json_get_string(exponent, "note"));
    list_warnings(out, model);
}

static void list_crossings(struct buffer *out, const cJSON *scan)
{
    buffer_printf(out, "%-30s%-14s%s\n", "crossing of", "sizes", json_get_string(scan, "coupling"));
    const cJSON *crossings = json_get(scan, "crossings"), *crossing;
    cJSON_ArrayForEach(crossing, crossings) {
        const cJSON *small = json_get(crossing, "sizes")->child;
        buffer_printf(out, "%-30s%-6.0f%-8.0f", json_get_string(crossing, "observable"),
                      small->valuedouble, small->next->valuedouble);
        column(out, estimate_in(crossing), 0);
        end_line(out);
    }
}

void plain_study_results(const cJSON *results, struct buffer *out)
{
    const cJSON *scan = json_get(results, "scan"), *model;
    const cJSON *models = scan ? NULL : json_get(results, "models");
    if (scan)
        list_crossings(out, scan);
    cJSON_ArrayForEach(model, models) {
        buffer_add(out, model == models->child ? "" : "\n");
        list_exponents(out, model);
    }
    list_warnings(out, results);
}
