#include "schema/export/latex.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/export/label.h"
#include "schema/json/read.h"

struct symbol {
    const char *name;
    const char *math;
};

static const struct symbol exponents[] = {
    {"gamma_over_nu", "\\gamma/\\nu"}, {"gamma_prime_over_nu", "\\gamma'/\\nu"},
    {"alpha_over_nu", "\\alpha/\\nu"}, {"one_over_nu", "1/\\nu"},
    {"beta_over_nu", "\\beta/\\nu"},   {"z_int", "z_{\\mathrm{int}}"},
    {"z_exp", "z_{\\mathrm{exp}}"},    {"z_variational", "z_{\\mathrm{var}}"},
};

static const struct symbol potts_columns[] = {
    {"chi_potts", "\\chi"}, {"xi_potts", "\\xi"}, {"specific_heat_potts", "C_H"}, {NULL, NULL}};
static const struct symbol symmetric_columns[] = {{"chi_omega", "\\chi_\\omega"},
                                                  {"chi_sigma_tau", "\\chi_{\\sigma\\tau}"},
                                                  {"xi_omega", "\\xi_\\omega"},
                                                  {"xi_sigma_tau", "\\xi_{\\sigma\\tau}"},
                                                  {"specific_heat_max", "C_{H,\\max}"},
                                                  {"specific_heat_min", "C_{H,\\min}"},
                                                  {NULL, NULL}};
static const struct symbol general_columns[] = {{"chi_sigma", "\\chi_\\sigma"},
                                                {"chi_tau", "\\chi_\\tau"},
                                                {"chi_sigma_tau", "\\chi_{\\sigma\\tau}"},
                                                {"xi_sigma", "\\xi_\\sigma"},
                                                {"xi_tau", "\\xi_\\tau"},
                                                {"specific_heat_max", "C_{H,\\max}"},
                                                {NULL, NULL}};

static const struct symbol one_field_columns[] = {{"magnetization_sigma", "m"},
                                                  {"connected_chi_sigma", "\\chi_{\\mathrm{conn}}"},
                                                  {"xi_sigma", "\\xi"},
                                                  {"heat_capacity", "C/V"},
                                                  {NULL, NULL}};
static const struct symbol two_field_columns[] = {
    {"magnetization_sigma", "m_\\sigma"},
    {"magnetization_tau", "m_\\tau"},
    {"connected_chi_sigma", "\\chi_{\\mathrm{conn},\\sigma}"},
    {"connected_chi_tau", "\\chi_{\\mathrm{conn},\\tau}"},
    {"heat_capacity", "C/V"},
    {NULL, NULL}};

/* Only a job in an external field has a magnetization. */
static const struct symbol *columns_for(const cJSON *observables)
{
    if (json_get(observables, "magnetization_sigma"))
        return json_get(observables, "magnetization_tau") ? two_field_columns : one_field_columns;
    return json_get(observables, "chi_potts")   ? potts_columns
           : json_get(observables, "chi_omega") ? symmetric_columns
                                                : general_columns;
}

static void estimate_cell(struct buffer *out, const cJSON *estimate)
{
    buffer_add(out, " & $");
    label_estimate(estimate_in(estimate), "-", out);
    buffer_add(out, "$");
}

static void begin_table(struct buffer *out, size_t number_columns)
{
    buffer_add(out, "\\begin{table}\n\\centering\\footnotesize\n\\begin{tabular}{l");
    memset(buffer_extend(out, number_columns), 'r', number_columns);
    buffer_add(out, "}\n\\hline\n");
}

static void size_table(struct buffer *out, const cJSON *model)
{
    const cJSON *rows = json_get(model, "table"), *row;
    const struct symbol *columns = columns_for(json_get(rows->child, "observables"));
    size_t count = 0;
    while (columns[count].name)
        count++;
    begin_table(out, count + 6);
    buffer_add(out, "$L$ & sweeps");
    for (size_t i = 0; i < count; i++)
        buffer_printf(out, " & $%s$", columns[i].math);
    buffer_add(out, " & $\\tau_{\\mathrm{int},\\mathcal{E}}$ & $\\tau_{\\mathrm{exp},\\mathcal{E}}$"
                    " & $\\tau_{\\mathrm{int},\\mathcal{E}}/C_H$"
                    " & $\\tau_{\\mathrm{var}}$ & $\\tau_{\\mathrm{var}}/C_H$ \\\\\n\\hline\n");
    cJSON_ArrayForEach(row, rows) {
        const cJSON *observables = json_get(row, "observables"),
                    *dynamics = json_get(row, "dynamics");
        label_estimate((struct estimate){json_get_number(row, "size"), NAN}, "--", out);
        buffer_printf(out, " & %.0f", json_get_number(row, "sweeps"));
        for (size_t i = 0; i < count; i++)
            estimate_cell(out, json_get(observables, columns[i].name));
        estimate_cell(out, json_get(dynamics, "tau_int"));
        estimate_cell(out, json_get(dynamics, "tau_exp"));
        estimate_cell(out, json_get(observables, "li_sokal_ratio"));
        estimate_cell(out, json_get(dynamics, "tau_variational"));
        estimate_cell(out, json_get(dynamics, "li_sokal_ratio_variational"));
        buffer_add(out, " \\\\\n");
    }
    buffer_add(out, "\\hline\n\\end{tabular}\n\\caption{");
    label_simulation(model, out);
    buffer_add(out, ". Errors are one standard deviation.}\n\\end{table}\n\n");
}

/* The observables of `measure`, by the start of their names. */
static const struct symbol measured_columns[] = {
    {"cluster_chi", "\\chi_{\\mathrm{cl}}"},
    {"largest_cluster", "|C|_{\\max}/V"},
    {"wrapping_x", "R_x"},
    {"wrapping_any", "R_{\\mathrm{any}}"},
    {"wrapping_all", "R_{\\mathrm{all}}"},
    {"correlation_length", "\\xi_{\\exp}"},
};

static const cJSON *measured_in(const cJSON *row, size_t column, const char *field)
{
    char name[64];
    snprintf(name, sizeof name, "%s_%s", measured_columns[column].name, field);
    return json_get(json_get(row, "observables"), name);
}

/* A table of those, if the jobs have any, for the field whose exponents are given. */
static void measured_table(struct buffer *out, const cJSON *model)
{
    const cJSON *rows = json_get(model, "table"), *fitted = json_get(model, "exponents"), *row;
    const char *field = json_get_string(json_get(fitted, "gamma_over_nu"), "field");
    size_t columns[LENGTH(measured_columns)], count = 0;
    for (size_t i = 0; i < LENGTH(measured_columns); i++)
        if (measured_in(rows->child, i, field))
            columns[count++] = i;
    if (count == 0)
        return;
    begin_table(out, count);
    buffer_add(out, "$L$");
    for (size_t i = 0; i < count; i++)
        buffer_printf(out, " & $%s$", measured_columns[columns[i]].math);
    buffer_add(out, " \\\\\n\\hline\n");
    cJSON_ArrayForEach(row, rows) {
        label_estimate((struct estimate){json_get_number(row, "size"), NAN}, "--", out);
        for (size_t i = 0; i < count; i++)
            estimate_cell(out, measured_in(row, columns[i], field));
        buffer_add(out, " \\\\\n");
    }
    buffer_add(out, "\\hline\n\\end{tabular}\n\\caption{");
    label_simulation(model, out);
    buffer_printf(out, ", field %s.", strcmp(field, "sigma_tau") == 0 ? "sigma tau" : field);
    const cJSON *dimension = json_get(json_get(fitted, "fractal_dimension"), "asymptotic");
    if (!isnan(estimate_in(dimension).value)) {
        buffer_add(out, " The largest cluster has the fractal dimension $");
        label_estimate(estimate_in(dimension), "-", out);
        buffer_add(out, "$.");
    }
    buffer_add(out, "}\n\\end{table}\n\n");
}

static void begin_exponents(struct buffer *out, const char *heading)
{
    begin_table(out, LENGTH(exponents));
    buffer_add(out, heading);
    for (size_t i = 0; i < LENGTH(exponents); i++)
        buffer_printf(out, " & $%s$", exponents[i].math);
    buffer_add(out, " \\\\\n\\hline\n");
}

/* Nu and eta, each under the exponent that it follows from. Nothing if there is neither. */
static void derived_row(struct buffer *out, const cJSON *fitted)
{
    struct buffer cells = {0};
    bool has_any = false;
    for (size_t i = 0; i < LENGTH(exponents); i++) {
        const cJSON *derived = json_get(json_get(fitted, exponents[i].name), "derived");
        buffer_add(&cells, " &");
        if (!cJSON_IsObject(derived))
            continue;
        has_any = true;
        buffer_printf(&cells, " $\\%s = ", json_get_string(derived, "name"));
        label_estimate(estimate_in(derived), "-", &cells);
        buffer_add(&cells, "$");
    }
    if (has_any)
        buffer_printf(out, "\\quad derived%s \\\\\n", cells.bytes);
    buffer_release(&cells);
}

/* Goes on from the first cell of a row, which names the owner of the exponents. */
static void exponent_rows(struct buffer *out, const cJSON *owner)
{
    const cJSON *fitted = json_get(owner, "exponents");
    for (size_t i = 0; i < LENGTH(exponents); i++)
        estimate_cell(out, json_get(json_get(fitted, exponents[i].name), "asymptotic"));
    buffer_add(out, " \\\\\n\\quad pure power");
    for (size_t i = 0; i < LENGTH(exponents); i++)
        estimate_cell(out, json_get(fitted, exponents[i].name));
    buffer_add(out, " \\\\\n\\quad exact");
    for (size_t i = 0; i < LENGTH(exponents); i++) {
        const double exact = json_get_number(json_get(fitted, exponents[i].name), "exact");
        buffer_add(out, " & $");
        label_estimate((struct estimate){exact, NAN}, "-", out);
        buffer_add(out, "$");
    }
    buffer_add(out, " \\\\\n");
    derived_row(out, fitted);
}

static void end_exponents(struct buffer *out, const char *subject)
{
    buffer_printf(
        out,
        "\\hline\n\\end{tabular}\n\\caption{%s. The first row of each allows for corrections to "
        "scaling, and the second is a fit to $A L^p$.}\n\\end{table}\n",
        subject);
}

static void transition_table(struct buffer *out, const cJSON *scan)
{
    const cJSON *transitions = json_get(scan, "transitions"), *transition;
    begin_exponents(out, "transition");
    cJSON_ArrayForEach(transition, transitions) {
        buffer_printf(out, "%s $= ", json_get_string(scan, "coupling"));
        label_estimate(estimate_in(transition), "-", out);
        buffer_add(out, "$");
        exponent_rows(out, transition);
    }
    end_exponents(out, "Transitions, extrapolated in $L$, and their exponents");
    buffer_add(out, "\n");
}

static const char *const coexistence_names[] = {"temperature",       "latent_heat",
                                                "ordered_energy",    "disordered_energy",
                                                "interface_tension", "barrier"};

/* Goes on from the first cell. */
static void coexistence_row(struct buffer *out, const cJSON *coexistence)
{
    for (size_t i = 0; i < LENGTH(coexistence_names); i++)
        estimate_cell(out, json_get(coexistence, coexistence_names[i]));
    buffer_add(out, " \\\\\n");
}

/* Nothing unless the model or the transition has a coexistence. */
static void coexistence_table(struct buffer *out, const cJSON *owner)
{
    const cJSON *coexistence = json_get(owner, "coexistence"), *rows = json_get(owner, "table"),
                *row;
    if (!coexistence)
        return;
    begin_table(out, LENGTH(coexistence_names));
    buffer_add(out, "$L$ & $T$ & $\\Delta e$ & $e_o$ & $e_d$ & $\\sigma_{od}$ & "
                    "$\\ln(P_{\\max}/P_{\\min})$ \\\\\n\\hline\n");
    cJSON_ArrayForEach(row, rows) {
        buffer_printf(out, "%.0f", json_get_number(row, "size"));
        coexistence_row(out, json_get(row, "coexistence"));
    }
    buffer_add(out, "$\\infty$");
    coexistence_row(out, coexistence);
    buffer_add(out, "\\hline\n\\end{tabular}\n\\caption{The two phases at the transition of first "
                    "order.}\n\\end{table}\n\n");
}

/* The models are gone through twice: for their tables by size, and for their exponents. */
bool latex_study_results(const struct study_export *export, size_t index, struct buffer *out)
{
    const size_t count = export->study->study.group_count;
    if (index == 0 && cJSON_GetArraySize(study_export_transitions(export)) > 0) {
        transition_table(out, json_get(export->head, "scan"));
        const cJSON *transitions = study_export_transitions(export), *transition;
        cJSON_ArrayForEach(transition, transitions)
            coexistence_table(out, transition);
    }
    if (index == count)
        begin_exponents(out, "model");
    if (index < 2 * count) {
        cJSON *model = study_export_model(export, index % count);
        if (index < count) {
            size_table(out, model);
            coexistence_table(out, model);
            measured_table(out, model);
        } else {
            label_simulation(model, out);
            exponent_rows(out, model);
        }
        cJSON_Delete(model);
        return true;
    }
    end_exponents(out, "Exponents");
    return false;
}
