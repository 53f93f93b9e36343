#include "schema/export/plain/layout.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/json/write.h"

enum { MOST_COLUMNS = 16, GUTTER = 2, LABEL_WIDTH = 9 };

/* Sets the width of each column, which is 0 for one that is left out. */
static void measure(const char *table, size_t widths[MOST_COLUMNS])
{
    bool is_used[MOST_COLUMNS] = {0}, in_header = true;
    for (size_t column = 0; *table;) {
        assert(column < MOST_COLUMNS);
        const size_t size = strcspn(table, "\t\n");
        widths[column] = MAX(widths[column], utf8_width(table, size));
        is_used[column] |= !in_header && size > (*table == '-');
        in_header &= table[size] != '\n';
        column = table[size] == '\n' ? 0 : column + 1;
        table += size + 1;
    }
    for (size_t column = 0; column < MOST_COLUMNS; column++)
        widths[column] = is_used[column] ? widths[column] : 0;
}

void plain_table(struct buffer *table, const char *sides, struct buffer *out)
{
    size_t widths[MOST_COLUMNS] = {0}, column = 0, owed = 0; /* spaces, if the line goes on */
    bool has_text = false;
    measure(table->bytes, widths);
    for (const char *cell = table->bytes; *cell;) {
        const size_t size = strcspn(cell, "\t\n");
        if (widths[column] > 0) {
            const size_t padding = widths[column] - utf8_width(cell, size),
                         before = column < strlen(sides) && sides[column] == 'r' ? padding : 0;
            owed += before;
            if (size > 0) {
                buffer_printf(out, "%*s%.*s", (int)owed, "", (int)size, cell);
                owed = 0;
                has_text = true;
            }
            owed += padding - before + GUTTER;
        }
        column++;
        if (cell[size] == '\n') {
            buffer_add(out, has_text ? "\n" : "");
            column = owed = 0;
        }
        cell += size + 1;
    }
    buffer_release(table);
}

void plain_table_apart(struct buffer *table, const char *sides, struct buffer *out)
{
    struct buffer aligned = {0};
    plain_table(table, sides, &aligned);
    if (aligned.size > 0) {
        plain_gap(out);
        buffer_add(out, aligned.bytes);
    }
    buffer_release(&aligned);
}

void plain_estimate_cell(struct buffer *table, const cJSON *estimate)
{
    buffer_add(table, "\t");
    label_estimate(estimate_in(estimate), "-", table);
}

void plain_number_cell(struct buffer *table, int digits, double value)
{
    buffer_add(table, "\t");
    if (isfinite(value))
        buffer_printf(table, "%.*g", digits, value);
    else
        buffer_add(table, "-");
}

void plain_quality_cells(struct buffer *table, const cJSON *fit)
{
    plain_number_cell(table, 7, json_get_number(fit, "l_min"));
    if (isfinite(json_get_number(fit, "chi2")))
        buffer_printf(table, "\t%.1f/%.0f", json_get_number(fit, "chi2"),
                      json_get_number(fit, "dof"));
    else
        buffer_add(table, "\t-");
}

void plain_estimate_rows(struct buffer *table, const cJSON *object)
{
    const cJSON *member;
    cJSON_ArrayForEach(member, object) {
        if (!json_get(member, "value"))
            continue;
        buffer_add(table, member->string);
        plain_estimate_cell(table, member);
        buffer_add(table, "\n");
    }
}

void plain_label(const char *label, struct buffer *out)
{
    buffer_printf(out, "%-*s", LABEL_WIDTH, label);
}

void plain_labelled(const char *label, const char *text, struct buffer *out)
{
    if (!*text)
        return;
    plain_label(label, out);
    utf8_add_printable(out, text, WHOLE);
    buffer_add(out, "\n");
}

void plain_gap(struct buffer *out)
{
    if (out->size > 1 && out->bytes[out->size - 2] != '\n')
        buffer_add(out, "\n");
}

void plain_duration(double seconds, struct buffer *out)
{
    static const struct {
        double limit, step, steps_in_unit; /* the first two in seconds */
        const char *unit, *step_unit;
    } scales[] = {{3599.5, 1, 60, "min", "s"},
                  {2 * 86400, 60, 60, "h", "min"},
                  {INFINITY, 3600, 24, "days", "h"}};
    if (seconds > 0 && seconds < 0.001) {
        buffer_add(out, "under 0.001 s");
        return;
    }
    if (seconds < 59.5) {
        const int decimals = seconds < 0.01 ? 3 : seconds < 0.995 ? 2 : seconds < 9.95;
        buffer_printf(out, "%.*f s", seconds == floor(seconds) ? 0 : decimals, seconds);
        return;
    }
    size_t i = 0;
    while (i + 1 < LENGTH(scales) && seconds >= scales[i].limit)
        i++;
    const double steps = round(seconds / scales[i].step),
                 rest = fmod(steps, scales[i].steps_in_unit);
    buffer_printf(out, "%.0f %s", floor(steps / scales[i].steps_in_unit), scales[i].unit);
    if (rest > 0)
        buffer_printf(out, " %.0f %s", rest, scales[i].step_unit);
}

static bool is_note(const cJSON *warning)
{
    static const char *const notes[] = {"no_tau_exp", "short_run_tau_exp", "no_fit",
                                        "no_correlation_length", "no_data"};
    for (size_t i = 0; i < LENGTH(notes); i++)
        if (strcmp(json_get_string(warning, "code"), notes[i]) == 0)
            return true;
    return false;
}

static bool say_the_same(const cJSON *a, const cJSON *b)
{
    return strcmp(json_get_string(a, "message"), json_get_string(b, "message")) == 0;
}

static bool is_repeated(const cJSON *warning, const cJSON *list)
{
    const cJSON *first = list->child;
    while (!say_the_same(first, warning))
        first = first->next;
    return first != warning;
}

/* The exponents or columns that this warning and its repetitions concern. */
static void add_subjects(const cJSON *warning, struct buffer *out)
{
    const size_t start = out->size;
    for (const cJSON *each = warning; each; each = each->next) {
        const char *name = json_get_string(each, json_get(each, "column") ? "column" : "exponent");
        if (!*name || !say_the_same(each, warning))
            continue;
        buffer_add(out, out->size > start ? ", " : "");
        utf8_add_printable(out, name, WHOLE);
    }
    buffer_add(out, out->size > start ? ": " : "");
}

static void list_warnings(const cJSON *parent, bool notes, struct buffer *out)
{
    const cJSON *list = json_get(parent, "warnings"), *warning;
    const size_t start = out->size;
    cJSON_ArrayForEach(warning, list) {
        if (is_note(warning) != notes || is_repeated(warning, list))
            continue;
        if (out->size == start)
            plain_gap(out);
        buffer_add(out, notes ? "note: " : "warning: ");
        add_subjects(warning, out);
        utf8_add_printable(out, json_get_string(warning, "message"), WHOLE);
        buffer_printf(out, " [%s]\n", json_get_string(warning, "code"));
    }
}

void plain_warnings(const cJSON *parent, struct buffer *out)
{
    list_warnings(parent, false, out);
}

void plain_notes(const cJSON *parent, struct buffer *out)
{
    list_warnings(parent, true, out);
}

/* A code is true, and an exponent that has a warning to itself is false. */
void plain_collect_warnings(const cJSON *parent, cJSON *codes)
{
    const cJSON *list = json_get(parent, "warnings"), *warning;
    cJSON_ArrayForEach(warning, list) {
        const bool is_general = !json_get(warning, "exponent");
        if (!is_note(warning))
            json_put_bool(codes, json_get_string(warning, is_general ? "code" : "exponent"),
                          is_general);
    }
}

static void recall(const cJSON *codes, bool are_general, const char *lead, struct buffer *out)
{
    const size_t start = out->size;
    for (const cJSON *code = codes->child; code; code = code->next)
        if ((bool)cJSON_IsTrue(code) == are_general)
            buffer_printf(out, "%s %s", out->size == start ? lead : ",", code->string);
    buffer_add(out, out->size > start ? ".\n" : "");
}

void plain_recall_warnings(const cJSON *codes, struct buffer *out)
{
    if (codes->child)
        plain_gap(out);
    recall(codes, true, "Read the warnings above before you use these numbers:", out);
    recall(codes, false, "Some warnings above concern only", out);
}
