#include <stdio.h>
#include <string.h>

#include "engine/analysis/job/order.h"
#include "engine/base/memory.h"
#include "schema/export/plain/layout.h"
#include "schema/export/plain/results.h"
#include "schema/export/plain/wording.h"
#include "schema/json/write.h"

const char *plain_known_as(const struct system *system)
{
    const struct lattice *lattice = system->geometry.lattice;
    return lattice && lattice->dimensions > 2 ? "published" : "exact";
}

static void add_estimate_and_exact(const char *name, const cJSON *estimate, double exact,
                                   struct buffer *table)
{
    buffer_add(table, name);
    plain_estimate_cell(table, estimate);
    plain_number_cell(table, 7, exact);
}

void plain_exponents(const cJSON *owner, const struct system *system, struct buffer *out)
{
    struct buffer table = {0};
    if (strcmp(json_get_string(owner, "order"), "first") == 0) {
        buffer_add(out, "the transition is of first order, and has no critical exponents\n");
        buffer_add(&table, "coexistence\tas L grows\n");
        plain_estimate_rows(&table, json_get(owner, "coexistence"));
        plain_table(&table, "", out);
        return;
    }
    const cJSON *exponents = json_get(owner, "exponents"), *exponent;
    buffer_printf(&table, "exponent\tasymptotic\t%s\tpure power\tL_min\tchi2/dof\tfield\n",
                  plain_known_as(system));
    const cJSON *all_derived = json_get(owner, "derived_exponents"), *derived;
    cJSON_ArrayForEach(derived, all_derived) {
        add_estimate_and_exact(derived->string, derived, json_get_number(derived, "exact"), &table);
        buffer_add(&table, "\n");
    }
    cJSON_ArrayForEach(exponent, exponents) {
        if (!has_value(exponent) && !has_value(json_get(exponent, "asymptotic")))
            continue;
        add_estimate_and_exact(exponent->string, json_get(exponent, "asymptotic"),
                               json_get_number(exponent, "exact"), &table);
        plain_estimate_cell(&table, exponent);
        plain_quality_cells(&table, exponent);
        buffer_add(&table, "\t");
        if (!system_is_potts(system) || cJSON_IsTrue(json_get(exponent, "staggered")))
            label_field(exponent, &table);
        buffer_add(&table, "\n");
    }
    plain_table(&table, "llllrr", out);
    cJSON_ArrayForEach(exponent, exponents)
        if (json_get(exponent, "note") && has_value(exponent))
            buffer_printf(out, "note: %s\n", json_get_string(exponent, "note"));
}

/* The observables of the field that orders, with a row for each job. */
static void print_sizes(const cJSON *model, const struct system *system, struct buffer *out)
{
    const cJSON *gamma = json_get(json_get(model, "exponents"), "gamma_over_nu"),
                *rows = json_get(model, "table"), *row;
    const struct order_parameter plain = {
        system_has_field(system, FIELD_POTTS) ? FIELD_POTTS : FIELD_SIGMA, false};
    const char *field = gamma ? json_get_string(gamma, "field") : order_field_name(system, plain);
    const bool is_staggered = cJSON_IsTrue(json_get(gamma, "staggered"));
    static const char *const quantities[][2] = {{"chi", "binder"},
                                                {"staggered_chi", "staggered_binder"},
                                                {"magnetization", "connected_chi"}};
    char names[][OBSERVABLE_NAME_SIZE] = {"internal_energy", "heat_capacity", "", ""};
    for (size_t i = 0; i < 2; i++)
        snprintf(names[2 + i], sizeof names[0], "%s_%s",
                 quantities[system_is_in_field(system) ? 2 : is_staggered][i], field);

    struct buffer table = {0};
    buffer_printf(&table, "L\t%s\t%s\t%s\t%s\ttau_int\n", names[0], names[1], names[2], names[3]);
    cJSON_ArrayForEach(row, rows) {
        if (!(json_get_number(row, "sweeps") > 0))
            continue;
        label_estimate((struct estimate){json_get_number(row, "size"), NAN}, "", &table);
        for (size_t i = 0; i < LENGTH(names); i++)
            plain_estimate_cell(&table, json_get(json_get(row, "observables"), names[i]));
        if (!json_get(row, "multicanonical"))
            plain_estimate_cell(&table, json_get(json_get(row, "dynamics"), "tau_int"));
        buffer_add(&table, "\n");
    }
    plain_table_apart(&table, "r", out);
}

static void print_model(const struct study_export *export, size_t index, cJSON *codes,
                        struct buffer *out)
{
    const struct study *study = &export->study->answer.study;
    const struct job_spec *spec = &job_of(export->study, study->groups[index].first)->spec;
    cJSON *model = study_export_model(export, index), *spec_json = job_spec_json(spec);
    buffer_add(out, "\n");
    if (study->group_count > 1)
        word_heading(spec_json, out);
    plain_exponents(model, &spec->system, out);
    print_sizes(model, &spec->system, out);
    plain_warnings(model, out);
    plain_notes(model, out);
    plain_collect_warnings(model, codes);
    cJSON_Delete(spec_json);
    cJSON_Delete(model);
}

static void print_comparison(const cJSON *comparison, struct buffer *out)
{
    const cJSON *rows = json_get(comparison, "table"), *row;
    struct buffer table = {0};
    buffer_printf(&table, "L\ttau_int\tratio to %s\n", json_get_string(comparison, "reference"));
    cJSON_ArrayForEach(row, rows) {
        label_estimate((struct estimate){json_get_number(row, "size"), NAN}, "", &table);
        plain_estimate_cell(&table, json_get(row, "tau_int"));
        plain_estimate_cell(&table, json_get(row, "tau_int_ratio"));
        buffer_add(&table, "\n");
    }
    plain_gap(out);
    word_heading(comparison, out);
    plain_table(&table, "r", out);
}

bool plain_study_results(const struct study_export *export, size_t index, struct buffer *out)
{
    if (export->study->answer.is_scan) {
        plain_scan_results(export, out);
        return false;
    }
    if (index == 0) {
        plain_results_head(export->head, out);
        /* The head carries the codes from piece to piece. */
        plain_collect_warnings(export->head, json_put_object(export->head, "codes"));
    }
    cJSON *codes = cJSON_GetObjectItemCaseSensitive(export->head, "codes");
    if (index < export->study->answer.study.group_count)
        print_model(export, index, codes, out);
    if (index + 1 < export->study->answer.study.group_count)
        return true;
    const cJSON *comparisons = json_get(export->head, "algorithm_comparison"), *comparison;
    cJSON_ArrayForEach(comparison, comparisons)
        if (strcmp(json_get_string(comparison, "algorithm"),
                   json_get_string(comparison, "reference")) != 0)
            print_comparison(comparison, out);
    plain_notes(export->head, out);
    plain_recall_warnings(codes, out);
    return false;
}
