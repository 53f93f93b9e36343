#include <stdio.h>
#include <string.h>

#include "engine/analysis/study/catalogue.h"
#include "engine/base/memory.h"
#include "schema/export/plain/caption.h"
#include "schema/export/plain/layout.h"
#include "schema/export/plain/results.h"
#include "schema/json/write.h"

void plain_results_head(const cJSON *results, struct buffer *out)
{
    const cJSON *target = json_get(results, "target");
    if (target) {
        label_target(target, out);
        buffer_add(out, "\n");
    }
    plain_gap(out);
    plain_caption_of_results(results, out);
    plain_warnings(results, out);
}

/* What a job's tables are made from. */
struct sheet {
    const cJSON *observables;
    double size;
    bool has_field[FIELD_COUNT]; /* whether it gets a column */
    bool has_times;
};

static const cJSON *observable_in(const struct sheet *sheet, const char *quantity, enum field field)
{
    char name[2 * OBSERVABLE_NAME_SIZE];
    snprintf(name, sizeof name, "%s_%s", quantity, field_names[field]);
    return sheet->has_field[field] ? json_get(sheet->observables, name) : NULL;
}

static void start_by_field(const struct sheet *sheet, const char *title, struct buffer *table)
{
    buffer_add(table, title);
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (sheet->has_field[field])
            buffer_printf(table, "\t%s", field_names[field]);
    buffer_add(table, "\n");
}

/* The row of a quantity, or of its `member` such as tau_int. Nothing if no field has a value. */
static void add_row(const struct sheet *sheet, const char *label, const char *quantity,
                    const char *member, double divisor, struct buffer *table)
{
    struct buffer row = {0};
    bool has_any = false;
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        if (!sheet->has_field[field])
            continue;
        const cJSON *observable = observable_in(sheet, quantity, field);
        const struct estimate own = estimate_in(member ? json_get(observable, member) : observable);
        has_any |= isfinite(own.value);
        buffer_add(&row, "\t");
        label_estimate((struct estimate){own.value / divisor, own.error / divisor}, "-", &row);
    }
    if (has_any)
        buffer_printf(table, "%s%s%s%s\n", member ? member : "", member ? " of " : "", label,
                      row.bytes);
    buffer_release(&row);
}

static bool is_listed(const char *name, const char *const *list)
{
    while (*list && strcmp(name, *list) != 0)
        list++;
    return *list != NULL;
}

static const char *const thermodynamics[] = {"internal_energy", "heat_capacity", NULL};
static const char *const leading[] = {
    "magnetization", "abs_magnetization", "chi", "connected_chi", "binder", NULL};
static const char *const staggered[] = {"staggered_chi", "staggered_binder", NULL};

/* Whether it is the first observable of its quantity that has a column. */
static bool starts_row(const struct sheet *sheet, const cJSON *observable, struct name_parts parts)
{
    enum field first = 0;
    while (first < FIELD_COUNT && !observable_in(sheet, parts.quantity, first))
        first++;
    return first < FIELD_COUNT && observable_in(sheet, parts.quantity, first) == observable;
}

/* A row for each quantity that is in neither list, or for its `member`. */
static void add_other_rows(const struct sheet *sheet, const char *const *shown,
                           const char *const *also_shown, const char *member, struct buffer *table)
{
    const cJSON *observable;
    cJSON_ArrayForEach(observable, sheet->observables) {
        const struct name_parts parts = name_parts_of(observable->string);
        if (starts_row(sheet, observable, parts) && !is_listed(parts.quantity, shown) &&
            !is_listed(parts.quantity, also_shown))
            add_row(sheet, parts.quantity, parts.quantity, member, 1, table);
    }
}

static void add_single(const char *name, const cJSON *estimate, struct buffer *table)
{
    buffer_add(table, name);
    plain_estimate_cell(table, estimate);
    const struct {
        const char *label;
        const cJSON *estimate;
    } extras[] = {{"tau_int", json_get(estimate, "tau_int")},
                  {"relative_variance", json_get(estimate, "relative_variance")}};
    for (size_t i = 0; i < LENGTH(extras); i++) {
        buffer_add(table, "\t");
        if (!has_value(extras[i].estimate))
            continue;
        buffer_printf(table, "%s ", extras[i].label);
        label_estimate(estimate_in(extras[i].estimate), "-", table);
    }
    buffer_add(table, "\n");
}

static void print_phases(const cJSON *results, struct buffer *out)
{
    const cJSON *coexistence = json_get(results, "coexistence"),
                *walk = json_get(results, "multicanonical");
    if (coexistence || walk)
        plain_gap(out);
    if (coexistence) {
        struct buffer table = {0};
        buffer_printf(out, "two phases coexist; the run crossed between them %.0f times\n",
                      json_get_number(coexistence, "crossings"));
        buffer_add(&table, "\n");
        plain_estimate_rows(&table, coexistence);
        plain_table(&table, "", out);
    }
    const bool has_converged = cJSON_IsTrue(json_get(walk, "weights_converged"));
    if (has_converged && json_get_number(walk, "learning_round_trips") == 0)
        buffer_add(out, "multicanonical: the energy hardly varies, so the run needs no weights\n");
    else if (walk)
        buffer_printf(out, "multicanonical: %g round trips, with weights that %s\n",
                      json_get_number(walk, "round_trips"),
                      has_converged ? "have converged" : "have not converged");
}

/* The times of the whole system, and the remaining observables that belong to no field. */
static void print_rest(const struct sheet *sheet, const cJSON *dynamics, struct buffer *out)
{
    struct buffer table = {0};
    buffer_add(&table, "\n");
    FOR_EACH_RESULT(time, RESULT_TIME)
        if (sheet->has_times && has_value(json_get(dynamics, time->name)))
            add_single(time->name, json_get(dynamics, time->name), &table);
    const cJSON *observable;
    cJSON_ArrayForEach(observable, sheet->observables)
        if (name_parts_of(observable->string).field == FIELD_COUNT &&
            !is_listed(observable->string, thermodynamics) && has_value(observable))
            add_single(observable->string, observable, &table);
    plain_table_apart(&table, "", out);
}

static struct sheet sheet_of(const cJSON *results)
{
    const cJSON *caption = json_get(results, "caption"), *observable;
    const char *only = json_get_string(caption, "only_field");
    struct sheet sheet = {json_get(results, "observables"), json_get_number(caption, "size"),
                          .has_times = !json_get(results, "reweighted_to") &&
                                       !json_get(results, "multicanonical")};
    cJSON_ArrayForEach(observable, sheet.observables) {
        const enum field field = name_parts_of(observable->string).field;
        if (field < FIELD_COUNT)
            sheet.has_field[field] = !*only || strcmp(only, field_names[field]) == 0;
    }
    return sheet;
}

static bool has_negative_coupling(const cJSON *model)
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        if (json_get_number(model, coupling_names[field]) < 0)
            return true;
    return false;
}

static void print_numbers(const cJSON *results, const struct sheet *sheet, struct buffer *out)
{
    static const char *const none[] = {NULL};
    const char *const *order = has_negative_coupling(json_get(results, "model")) ? staggered : none;
    struct buffer table = {0};
    buffer_add(&table, "\n");
    for (const char *const *name = thermodynamics; *name; name++)
        if (json_get(sheet->observables, *name))
            add_single(*name, json_get(sheet->observables, *name), &table);
    plain_table_apart(&table, "", out);
    print_phases(results, out);

    start_by_field(sheet, "by field", &table);
    for (const char *const *name = order; *name; name++)
        add_row(sheet, *name, *name, NULL, 1, &table);
    for (const char *const *name = leading; *name; name++)
        add_row(sheet, *name, *name, NULL, 1, &table);
    add_row(sheet, "xi_over_l", "xi", NULL, sheet->size, &table);
    if (sheet->has_times)
        add_other_rows(sheet, none, none, "tau_int", &table);
    buffer_add(&table, "\n");
    add_other_rows(sheet, leading, order, NULL, &table);
    if (json_get(results, "samples")) {
        buffer_add(&table, "\n");
        add_other_rows(sheet, none, none, "relative_variance", &table);
    }
    plain_table_apart(&table, "", out);
    print_rest(sheet, json_get(results, "dynamics"), out);
}

void plain_job_results(const cJSON *results, struct buffer *out)
{
    plain_results_head(results, out);
    if (json_get_number(results, "sweeps") == 0) {
        plain_notes(results, out);
        return;
    }
    const struct sheet sheet = sheet_of(results);
    print_numbers(results, &sheet, out);
    const size_t before_notes = out->size;
    plain_notes(results, out);
    const cJSON *variational = json_get(json_get(results, "dynamics"), "tau_variational");
    if (sheet.has_times && json_get(variational, "reason")) {
        if (out->size == before_notes)
            plain_gap(out);
        buffer_printf(out, "note: there is no tau_variational: %s\n",
                      json_get_string(variational, "reason"));
    }
    cJSON *codes = json_object();
    plain_collect_warnings(results, codes);
    plain_recall_warnings(codes, out);
    cJSON_Delete(codes);
}
