#include "schema/export/latex.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/export/label.h"
#include "schema/json/read.h"

#define END_OF_HEADINGS " \\\\\n\\hline\n"

/* Appends the heading of a column. With `with_field`, chi_sigma is \chi_\sigma, and otherwise \chi.
 */
static void symbol_cell(struct buffer *out, const char *name, bool with_field)
{
    static const char *const fields[FIELD_COUNT] = {[FIELD_SIGMA] = "\\sigma",
                                                    [FIELD_TAU] = "\\tau",
                                                    [FIELD_SIGMA_TAU] = "{\\sigma\\tau}",
                                                    [FIELD_OMEGA] = "\\omega",
                                                    [FIELD_POTTS] = "P"};
    const struct name_parts parts = name_parts_of(name);
    const struct result *result = catalogue_find(parts.quantity);
    assert(result);
    const char *latex = result->latex;
    if (!with_field || parts.field == FIELD_COUNT)
        buffer_printf(out, " & $%s$", latex);
    else if (strstr(latex, "_{"))
        buffer_printf(out, " & $%.*s,%s}$", (int)strlen(latex) - 1, latex, fields[parts.field]);
    else
        buffer_printf(out, " & $%s_%s$", latex, fields[parts.field]);
}

/* The first whose `mark` the jobs have gives the columns of a table by size. */
static const struct columns {
    const char *mark;
    bool with_fields;
    const char *names[7];
} layouts[] = {
    {"magnetization_tau",
     true,
     {"magnetization_sigma", "magnetization_tau", "connected_chi_sigma", "connected_chi_tau",
      "heat_capacity"}},
    {"magnetization_sigma",
     false,
     {"magnetization_sigma", "connected_chi_sigma", "xi_sigma", "heat_capacity"}},
    {"chi_potts", false, {"chi_potts", "xi_potts", "specific_heat_potts"}},
    {"chi_omega",
     true,
     {"chi_omega", "chi_sigma_tau", "xi_omega", "xi_sigma_tau", "specific_heat_max",
      "specific_heat_min"}},
    {NULL,
     true,
     {"chi_sigma", "chi_tau", "chi_sigma_tau", "xi_sigma", "xi_tau", "specific_heat_max"}},
};

static const char *const time_columns[] = {"tau_int", "tau_exp", "li_sokal_ratio",
                                           "tau_variational", "li_sokal_ratio_variational"};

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
    const struct columns *columns = layouts;
    while (columns->mark && !json_get(json_get(rows->child, "observables"), columns->mark))
        columns++;
    size_t count = 0;
    while (columns->names[count])
        count++;
    begin_table(out, 1 + count + LENGTH(time_columns));
    buffer_add(out, "$L$ & sweeps");
    for (size_t i = 0; i < count; i++)
        symbol_cell(out, columns->names[i], columns->with_fields);
    for (size_t i = 0; i < LENGTH(time_columns); i++)
        symbol_cell(out, time_columns[i], false);
    buffer_add(out, END_OF_HEADINGS);
    cJSON_ArrayForEach(row, rows) {
        const cJSON *observables = json_get(row, "observables"),
                    *dynamics = json_get(row, "dynamics");
        label_estimate((struct estimate){json_get_number(row, "size"), NAN}, "--", out);
        buffer_printf(out, " & %.0f", json_get_number(row, "sweeps"));
        for (size_t i = 0; i < count; i++)
            estimate_cell(out, json_get(observables, columns->names[i]));
        for (size_t i = 0; i < LENGTH(time_columns); i++) {
            const cJSON *time = json_get(dynamics, time_columns[i]);
            estimate_cell(out, time ? time : json_get(observables, time_columns[i]));
        }
        buffer_add(out, " \\\\\n");
    }
    buffer_add(out, "\\hline\n\\end{tabular}\n\\caption{");
    label_simulation(model, out);
    buffer_add(out, ". Errors are one standard deviation.}\n\\end{table}\n\n");
}

/* This exponent stands under the table of what it is fitted to, and not in that of the exponents.
 */
#define IN_CAPTION "fractal_dimension"

/* The observables of `measure`, by the start of their names. */
static const char *const measured_columns[] = {"cluster_chi",  "largest_cluster",
                                               "wrapping_x",   "wrapping_any",
                                               "wrapping_all", "correlation_length"};

static const cJSON *measured_in(const cJSON *row, size_t column, const char *field)
{
    char name[64];
    snprintf(name, sizeof name, "%s_%s", measured_columns[column], field);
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
        symbol_cell(out, measured_columns[columns[i]], false);
    buffer_add(out, END_OF_HEADINGS);
    cJSON_ArrayForEach(row, rows) {
        label_estimate((struct estimate){json_get_number(row, "size"), NAN}, "--", out);
        for (size_t i = 0; i < count; i++)
            estimate_cell(out, measured_in(row, columns[i], field));
        buffer_add(out, " \\\\\n");
    }
    buffer_add(out, "\\hline\n\\end{tabular}\n\\caption{");
    label_simulation(model, out);
    buffer_printf(out, ", field %s.", strcmp(field, "sigma_tau") == 0 ? "sigma tau" : field);
    const cJSON *dimension = json_get(json_get(fitted, IN_CAPTION), "asymptotic");
    if (!isnan(estimate_in(dimension).value)) {
        buffer_add(out, " The largest cluster has the fractal dimension $");
        label_estimate(estimate_in(dimension), "-", out);
        buffer_add(out, "$.");
    }
    buffer_add(out, "}\n\\end{table}\n\n");
}

static bool is_dynamic(const struct result *result)
{
    return result->source && catalogue_find(result->source)->class == RESULT_TIME;
}

/* The exponents that have a column: the static ones, and then the dynamic. NULL past the last. */
static const char *exponent_column(size_t index)
{
    for (int dynamic = 0; dynamic < 2; dynamic++)
        FOR_EACH_RESULT(result, RESULT_EXPONENT)
            if (strcmp(result->name, IN_CAPTION) != 0 && is_dynamic(result) == dynamic &&
                index-- == 0)
                return result->name;
    return NULL;
}

static void begin_exponents(struct buffer *out, const char *heading)
{
    size_t count = 0;
    while (exponent_column(count))
        count++;
    begin_table(out, count);
    buffer_add(out, heading);
    for (size_t i = 0; i < count; i++)
        symbol_cell(out, exponent_column(i), false);
    buffer_add(out, END_OF_HEADINGS);
}

/* Each stands under the exponent that it follows from. Nothing if there is none. */
static void derived_row(struct buffer *out, const cJSON *derived)
{
    if (cJSON_GetArraySize(derived) == 0)
        return;
    buffer_add(out, "\\quad derived");
    for (size_t i = 0; exponent_column(i); i++) {
        const char *separator = " ";
        buffer_add(out, " &");
        FOR_EACH_RESULT(result, RESULT_DERIVED) {
            if (strcmp(result->source, exponent_column(i)) != 0 || !json_get(derived, result->name))
                continue;
            buffer_printf(out, "%s$%s = ", separator, result->latex);
            label_estimate(estimate_in(json_get(derived, result->name)), "-", out);
            buffer_add(out, "$");
            separator = ", ";
        }
    }
    buffer_add(out, " \\\\\n");
}

/* Goes on from the first cell of a row, which names the owner of the exponents. */
static void exponent_rows(struct buffer *out, const cJSON *owner)
{
    const cJSON *fitted = json_get(owner, "exponents");
    for (size_t i = 0; exponent_column(i); i++)
        estimate_cell(out, json_get(json_get(fitted, exponent_column(i)), "asymptotic"));
    buffer_add(out, " \\\\\n\\quad pure power");
    for (size_t i = 0; exponent_column(i); i++)
        estimate_cell(out, json_get(fitted, exponent_column(i)));
    buffer_add(out, " \\\\\n\\quad exact");
    for (size_t i = 0; exponent_column(i); i++) {
        const double exact = json_get_number(json_get(fitted, exponent_column(i)), "exact");
        buffer_add(out, " & $");
        label_estimate((struct estimate){exact, NAN}, "-", out);
        buffer_add(out, "$");
    }
    buffer_add(out, " \\\\\n");
    derived_row(out, json_get(owner, "derived_exponents"));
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

/* In \verb, since a name may hold an underscore. */
static void names_cell(struct buffer *out, const cJSON *names)
{
    buffer_add(out, names->child ? " & \\verb|" : " & ---");
    label_names(names, ", ", out);
    buffer_add(out, names->child ? "|" : "");
}

static void phase_table(struct buffer *out, const cJSON *scan)
{
    const cJSON *phases = json_get(scan, "phases"), *phase;
    begin_table(out, 3);
    buffer_printf(out, "%s from & to & ordered & unclear \\\\\n\\hline\n",
                  json_get_string(scan, "coupling"));
    cJSON_ArrayForEach(phase, phases) {
        buffer_printf(out, "$%.6g$ & $%.6g$", json_get_number(phase, "from"),
                      json_get_number(phase, "to"));
        names_cell(out, json_get(phase, "ordered"));
        names_cell(out, json_get(phase, "unclear"));
        buffer_add(out, " \\\\\n");
    }
    buffer_add(out,
               "\\hline\n\\end{tabular}\n\\caption{The phases along the scan.}\n\\end{table}\n\n");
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
    const size_t count = export->study->answer.study.group_count;
    if (index == 0 && cJSON_GetArraySize(study_export_transitions(export)) > 0) {
        transition_table(out, json_get(export->head, "scan"));
        phase_table(out, json_get(export->head, "scan"));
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
