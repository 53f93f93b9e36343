#include "schema/export/plain.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/export/label.h"
#include "schema/json/read.h"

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

static void list_dynamics(struct buffer *out, const cJSON *dynamics)
{
    static const char *const names[] = {"tau_exp", "tau_variational", "li_sokal_ratio_variational"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        const cJSON *estimate = json_get(dynamics, names[i]);
        buffer_printf(out, "%-40s", names[i]);
        column(out, estimate_in(estimate), 20);
        buffer_add(out, json_get_string(estimate, "reason"));
        end_line(out);
    }
}

/* A line for each estimate among an object's members. */
static void list_estimates(struct buffer *out, const cJSON *object, const char *indent, int width)
{
    const cJSON *member;
    cJSON_ArrayForEach(member, object) {
        if (!json_get(member, "value"))
            continue;
        buffer_printf(out, "%s%-*s", indent, width, member->string);
        column(out, estimate_in(member), 0);
        end_line(out);
    }
}

static void list_phases(struct buffer *out, const cJSON *results)
{
    const cJSON *coexistence = json_get(results, "coexistence"),
                *walk = json_get(results, "multicanonical");
    if (coexistence)
        buffer_printf(out, "coexistence of two phases, from %.0f crossings\n",
                      json_get_number(coexistence, "crossings"));
    list_estimates(out, coexistence, "  ", 38);
    if (walk)
        buffer_printf(out, "multicanonical: %g round trips, with weights that %s\n",
                      json_get_number(walk, "round_trips"),
                      cJSON_IsTrue(json_get(walk, "weights_converged")) ? "have converged"
                                                                        : "have not converged");
}

void plain_job_results(const cJSON *results, struct buffer *out)
{
    const cJSON *samples = json_get(results, "samples");
    if (samples)
        buffer_printf(out, "averaged over %.0f samples of the disorder\n", samples->valuedouble);
    buffer_printf(out, "%-40s%-20s%-16s%s", "observable", "value", "tau_int",
                  samples ? "relative variance" : "");
    end_line(out);
    const cJSON *observables = json_get(results, "observables"), *observable;
    cJSON_ArrayForEach(observable, observables) {
        buffer_printf(out, "%-40s", observable->string);
        column(out, estimate_in(observable), 20);
        if (json_get(observable, "tau_int"))
            column(out, estimate_in(json_get(observable, "tau_int")), 16);
        else
            buffer_printf(out, "%16s", "");
        if (samples)
            column(out, estimate_in(json_get(observable, "relative_variance")), 0);
        end_line(out);
    }
    if (!json_get(results, "multicanonical"))
        list_dynamics(out, json_get(results, "dynamics"));
    list_phases(out, results);
    list_warnings(out, results);
}

static void list_exponents(struct buffer *out, const cJSON *owner)
{
    if (strcmp(json_get_string(owner, "order"), "first") == 0) {
        buffer_add(out, json_get(owner, "coexistence") ? "  first order; as L grows\n"
                                                       : "  first order\n");
        list_estimates(out, json_get(owner, "coexistence"), "  ", 25);
        list_warnings(out, owner);
        return;
    }
    const cJSON *exponents = json_get(owner, "exponents"), *exponent;
    if (exponents->child)
        buffer_printf(out, "  %-21s%-14s%-10s%-14s%-7s%-10s%s\n", "exponent", "asymptotic", "exact",
                      "pure power", "L_min", "chi2/dof", "field");
    cJSON_ArrayForEach(exponent, exponents) {
        buffer_printf(out, "  %-21s", exponent->string);
        column(out, estimate_in(json_get(exponent, "asymptotic")), 14);
        column(out, (struct estimate){json_get_number(exponent, "exact"), NAN}, 10);
        column(out, estimate_in(exponent), 14);
        column(out, (struct estimate){json_get_number(exponent, "l_min"), NAN}, 7);
        char quality[32] = "-";
        if (!isnan(estimate_in(exponent).value))
            snprintf(quality, sizeof quality, "%.1f/%.0f", json_get_number(exponent, "chi2"),
                     json_get_number(exponent, "dof"));
        buffer_printf(out, "%-9s ", quality);
        label_field(exponent, out);
        end_line(out);
    }
    cJSON_ArrayForEach(exponent, exponents)
        if (json_get(exponent, "note"))
            buffer_printf(out, "note: %s\n", json_get_string(exponent, "note"));
    list_warnings(out, owner);
}

static void list_transitions(struct buffer *out, const cJSON *scan)
{
    const cJSON *transitions = json_get(scan, "transitions"), *transition;
    cJSON_ArrayForEach(transition, transitions) {
        const cJSON *smallest = json_get(transition, "sizes")->child;
        buffer_printf(out, "critical point: %s = ", json_get_string(scan, "coupling"));
        label_estimate(estimate_in(transition), "-", out);
        buffer_add(out, "  (field ");
        label_field(transition, out);
        buffer_printf(out, "; order %s; extrapolated from L = %.0f to %.0f)\n",
                      json_get_string(transition, "order"), smallest->valuedouble,
                      smallest->next->valuedouble);
        list_exponents(out, transition);
        buffer_add(out, "\n");
    }
}

static void list_crossings(struct buffer *out, const cJSON *scan)
{
    const cJSON *crossings = json_get(scan, "crossings"), *crossing;
    if (crossings->child)
        buffer_printf(out, "%-30s%-14s%s\n", "crossing of", "sizes",
                      json_get_string(scan, "coupling"));
    cJSON_ArrayForEach(crossing, crossings) {
        const cJSON *small = json_get(crossing, "sizes")->child;
        buffer_printf(out, "%-30s%-6.0f%-8.0f", json_get_string(crossing, "observable"),
                      small->valuedouble, small->next->valuedouble);
        column(out, estimate_in(crossing), 0);
        end_line(out);
    }
}

static void list_peaks(struct buffer *out, const cJSON *scan)
{
    const cJSON *peaks = json_get(scan, "peaks"), *peak;
    if (peaks->child)
        buffer_printf(out, "\n%-30s%-14s%-16s%s\n", "peak of", "size",
                      json_get_string(scan, "coupling"), "height");
    cJSON_ArrayForEach(peak, peaks) {
        buffer_printf(out, "%-30s", json_get_string(peak, "observable"));
        column(out, (struct estimate){json_get_number(peak, "size"), NAN}, 14);
        column(out, estimate_in(peak), 16);
        column(out, estimate_in(json_get(peak, "height")), 0);
        end_line(out);
    }
}

bool plain_study_results(const struct study_export *export, size_t index, struct buffer *out)
{
    const cJSON *scan = json_get(export->head, "scan");
    cJSON *model = scan ? NULL : study_export_model(export, index);
    if (model) {
        buffer_add(out, index > 0 ? "\n" : "");
        label_simulation(model, out);
        buffer_add(out, "\n");
        list_exponents(out, model);
        cJSON_Delete(model);
        return true;
    }
    if (scan) {
        list_transitions(out, scan);
        list_crossings(out, scan);
        list_peaks(out, scan);
    }
    list_warnings(out, export->head);
    return false;
}
