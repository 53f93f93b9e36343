#include "schema/export/latex.h"

#include <string.h>

#include "engine/base/memory.h"
#include "schema/export/label.h"
#include "schema/report/common.h"

struct symbol {
    const char *name;
    const char *math;
};

static const struct symbol exponents[] = {
    {"gamma_over_nu", "\\gamma/\\nu"}, {"gamma_prime_over_nu", "\\gamma'/\\nu"},
    {"alpha_over_nu", "\\alpha/\\nu"}, {"z_int", "z_{\\mathrm{int}}"},
    {"z_exp", "z_{\\mathrm{exp}}"},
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

static void estimate_cell(struct buffer *out, const cJSON *estimate)
{
    buffer_add(out, " & $");
    label_estimate(estimate_in(estimate), "-", out);
    buffer_add(out, "$");
}

static void name_model(struct buffer *out, const cJSON *model)
{
    const char *lattice = json_get_string(model, "lattice");
    label_model(json_get(model, "model"), out);
    buffer_printf(out, ", %s, %s", *lattice ? lattice : "graph",
                  json_get_string(model, "algorithm"));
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
    const cJSON *first = json_get(rows->child, "observables");
    const struct symbol *columns = json_get(first, "chi_potts")   ? potts_columns
                                   : json_get(first, "chi_omega") ? symmetric_columns
                                                                  : general_columns;
    size_t count = 0;
    while (columns[count].name)
        count++;
    begin_table(out, count + 4);
    buffer_add(out, "$L$ & sweeps");
    for (size_t i = 0; i < count; i++)
        buffer_printf(out, " & $%s$", columns[i].math);
    buffer_add(out, " & $\\tau_{\\mathrm{int},\\mathcal{E}}$ & $\\tau_{\\mathrm{exp},\\mathcal{E}}$"
                    " & $\\tau_{\\mathrm{int},\\mathcal{E}}/C_H$ \\\\\n\\hline\n");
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
        buffer_add(out, " \\\\\n");
    }
    buffer_add(out, "\\hline\n\\end{tabular}\n\\caption{");
    name_model(out, model);
    buffer_add(out, ". Errors are one standard deviation.}\n\\end{table}\n\n");
}

void latex_study_results(const cJSON *results, struct buffer *out)
{
    const cJSON *models = json_get(results, "models"), *model;
    cJSON_ArrayForEach(model, models)
        size_table(out, model);

    begin_table(out, LENGTH(exponents));
    buffer_add(out, "model");
    for (size_t i = 0; i < LENGTH(exponents); i++)
        buffer_printf(out, " & $%s$", exponents[i].math);
    buffer_add(out, " \\\\\n\\hline\n");
    cJSON_ArrayForEach(model, models) {
        const cJSON *fitted = json_get(model, "exponents");
        name_model(out, model);
        for (size_t i = 0; i < LENGTH(exponents); i++)
            estimate_cell(out, json_get(fitted, exponents[i].name));
        buffer_add(out, " \\\\\n\\quad exact");
        for (size_t i = 0; i < LENGTH(exponents); i++) {
            double exact = json_get_number(json_get(fitted, exponents[i].name), "exact");
            buffer_add(out, " & $");
            label_estimate((struct estimate){exact, NAN}, "-", out);
            buffer_add(out, "$");
        }
        buffer_add(out, " \\\\\n");
    }
    buffer_add(
        out, "\\hline\n\\end{tabular}\n\\caption{Exponents from fits to $A L^p$.}\n\\end{table}\n");
}
