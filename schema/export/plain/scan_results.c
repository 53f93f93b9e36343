#include <string.h>

#include "engine/base/memory.h"
#include "schema/export/plain/layout.h"
#include "schema/export/plain/results.h"
#include "schema/json/write.h"

/* As a caption has it. */
static const char *parameter_name(const char *name)
{
    return strcmp(name, "ising") == 0 ? coupling_names[FIELD_SIGMA] : name;
}

/* ", with Jp = 0.367": the parameters that move along with the scan's coupling. */
static void add_companions(const struct analysed_study *study, const cJSON *model,
                           struct buffer *out)
{
    const struct model_spec from = scan_model_at(&study->scan, 0),
                            to = scan_model_at(&study->scan, 1);
    cJSON *first = model_spec_json(&from), *last = model_spec_json(&to);
    const char *joint = ", with ";
    const cJSON *each;
    cJSON_ArrayForEach(each, model) {
        const char *name = each->string;
        const bool repeats_j =
            strcmp(name, "Jp") == 0 && each->valuedouble == json_get_number(model, "J");
        if (!cJSON_IsNumber(each) || repeats_j ||
            strcmp(name, study->answer.curves.line.coupling) == 0 ||
            json_get_number(first, name) == json_get_number(last, name))
            continue;
        buffer_printf(out, "%s%s = %.6g", joint, parameter_name(name), each->valuedouble);
        joint = " and ";
    }
    cJSON_Delete(first);
    cJSON_Delete(last);
}

static void print_answer(const struct study_export *export, struct buffer *out)
{
    const cJSON *transitions = study_export_transitions(export), *transition;
    const struct analysed_study *study = export->study;
    if (!transitions->child)
        buffer_add(out, "critical point: none found\n");
    cJSON_ArrayForEach(transition, transitions) {
        const bool is_first_order = strcmp(json_get_string(transition, "order"), "first") == 0;
        buffer_printf(out,
                      "%s: %s = ", is_first_order ? "first-order transition" : "critical point",
                      parameter_name(study->answer.curves.line.coupling));
        label_estimate(estimate_in(transition), "-", out);
        add_companions(study, json_get(transition, "model"), out);
        if (transitions->child->next) {
            buffer_add(out, "  (");
            label_field(transition, out);
            buffer_add(out, " orders)");
        } else if (isfinite(json_get_number(transition, "exact"))) {
            buffer_printf(out, "  (%s %.7g)", plain_known_as(&study->jobs->spec.system),
                          json_get_number(transition, "exact"));
        }
        buffer_add(out, "\n");
    }
}

static void print_phases(const cJSON *scan, struct buffer *out)
{
    struct buffer table = {0};
    buffer_add(&table, "phases\tfrom\tto\tordered\tunclear\n");
    const cJSON *phases = json_get(scan, "phases"), *phase;
    cJSON_ArrayForEach(phase, phases) {
        buffer_add(&table, parameter_name(json_get_string(scan, "coupling")));
        plain_number_cell(&table, 6, json_get_number(phase, "from"));
        plain_number_cell(&table, 6, json_get_number(phase, "to"));
        buffer_add(&table, json_get(phase, "ordered")->child ? "\t" : "\tnothing");
        label_names(json_get(phase, "ordered"), ", ", &table);
        buffer_add(&table, "\t");
        label_names(json_get(phase, "unclear"), ", ", &table);
        buffer_add(&table, "\n");
    }
    plain_table_apart(&table, "", out);
}

static void print_transition(const struct study_export *export, const cJSON *transition,
                             struct buffer *out)
{
    const cJSON *smallest = json_get(transition, "sizes")->child;
    const char *order = json_get_string(transition, "order");
    plain_gap(out);
    buffer_add(out, "at ");
    label_estimate(estimate_in(transition), "-", out);
    buffer_add(out, ", ");
    label_field(transition, out);
    buffer_printf(out, " orders%s; extrapolated from L = %.0f",
                  strcmp(order, "continuous") == 0 ? " continuously"
                  : strcmp(order, "undecided") == 0
                      ? ", and the order of the transition is undecided"
                      : "",
                  smallest->valuedouble);
    if (smallest->next->valuedouble == smallest->valuedouble)
        buffer_add(out, " alone\n");
    else
        buffer_printf(out, " to %.0f\n", smallest->next->valuedouble);
    plain_exponents(transition, &export->study->jobs->spec.system, out);
    plain_warnings(transition, out);
    plain_notes(transition, out);
}

/* A model with one field reports it under two names. */
static bool is_repetition(const char *observable, const char *only_field)
{
    const char *field = strrchr(observable, '_');
    return *only_field && field && strcmp(field + 1, only_field) != 0 &&
           (strcmp(field + 1, field_names[FIELD_SIGMA]) == 0 ||
            strcmp(field + 1, field_names[FIELD_POTTS]) == 0);
}

static cJSON *member_or_new(cJSON *parent, const char *name)
{
    cJSON *member = cJSON_GetObjectItemCaseSensitive(parent, name);
    return member ? member : json_put_object(parent, name);
}

/* Sorts crossings or peaks by their sizes and then by observable, and lists the observables. */
static cJSON *sort_places(const cJSON *places, const cJSON *caption, cJSON *observables)
{
    const bool names_algorithm = strchr(json_get_string(caption, "algorithm"), ' ') != NULL;
    cJSON *rows = json_object();
    const cJSON *place;
    cJSON_ArrayForEach(place, places) {
        const char *observable = json_get_string(place, "observable");
        if (is_repetition(observable, json_get_string(caption, "only_field")))
            continue;
        const cJSON *pair = json_get(place, "sizes");
        struct buffer label = {0};
        if (pair)
            buffer_printf(&label, "L = %.0f, %.0f", pair->child->valuedouble,
                          pair->child->next->valuedouble);
        else if (cJSON_IsNumber(json_get(place, "size")))
            buffer_printf(&label, "L = %.0f", json_get_number(place, "size"));
        else
            buffer_add(&label, "graph");
        if (names_algorithm)
            buffer_printf(&label, ", %s", json_get_string(place, "algorithm"));
        member_or_new(observables, observable);
        json_put_copy(member_or_new(member_or_new(rows, label.bytes), observable), NULL, place);
        buffer_release(&label);
    }
    return rows;
}

/* The cells of the nth place of each observable. Returns false if none has so many. */
static bool add_place_cells(const cJSON *row, const cJSON *first, const cJSON *end, int nth,
                            bool with_height, struct buffer *cells)
{
    bool has_any = false;
    for (const cJSON *column = first; column != end; column = column->next) {
        const cJSON *place = cJSON_GetArrayItem(json_get(row, column->string), nth);
        has_any |= place != NULL;
        plain_estimate_cell(cells, place);
        if (with_height)
            plain_estimate_cell(cells, json_get(place, "height"));
    }
    return has_any;
}

/* Tables with a row for each size, and as many observables side by side as a terminal holds. */
static void print_places(const char *title, const cJSON *places, const cJSON *caption,
                         struct buffer *out)
{
    const bool with_height = json_get(places->child, "height") != NULL;
    cJSON *observables = json_object(), *rows = sort_places(places, caption, observables);
    for (const cJSON *first = observables->child, *end = first, *row; first; first = end) {
        struct buffer table = {0}, cells = {0};
        buffer_add(&table, title);
        for (int i = 0; end && i < (with_height ? 2 : 4); i++, end = end->next)
            buffer_printf(&table, "\t%s%s", end->string, with_height ? "\theight" : "");
        buffer_add(&table, "\n");
        cJSON_ArrayForEach(row, rows) {
            for (int nth = 0; add_place_cells(row, first, end, nth, with_height, &cells); nth++) {
                buffer_printf(&table, "%s%s\n", row->string, cells.bytes);
                buffer_release(&cells);
            }
            buffer_release(&cells);
        }
        plain_table_apart(&table, "", out);
    }
    cJSON_Delete(rows);
    cJSON_Delete(observables);
}

void plain_scan_results(const struct study_export *export, struct buffer *out)
{
    const cJSON *scan = json_get(export->head, "scan"),
                *caption = json_get(export->head, "caption"),
                *transitions = study_export_transitions(export), *transition;
    print_answer(export, out);
    plain_results_head(export->head, out);
    const size_t before_numbers = out->size;
    cJSON *codes = json_object();
    plain_collect_warnings(export->head, codes);
    print_phases(scan, out);
    cJSON_ArrayForEach(transition, transitions) {
        print_transition(export, transition, out);
        plain_collect_warnings(transition, codes);
    }
    print_places("crossings", json_get(scan, "crossings"), caption, out);
    print_places("peaks", json_get(scan, "peaks"), caption, out);
    plain_notes(export->head, out);
    if (out->size > before_numbers)
        plain_recall_warnings(codes, out);
    cJSON_Delete(codes);
}
