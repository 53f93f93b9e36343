#include "schema/table/fit_columns.h"

#include <stdint.h>

#define UNKNOWN SIZE_MAX
#define SEVERAL (SIZE_MAX - 1)
#define WORD_BREAKS " _-.()[]/"

/* A likely name gives way to a certain one: in this field sigma is also a spin. */
enum certainty { UNRELATED, LIKELY, CERTAIN };

static const struct {
    const char *certain[8];
    const char *likely[12];
} role_names[] = {
    [FIT_SIZE] = {{"L", "size", "lattice size", "lattice_size", "system size", "system_size"},
                  {"length", "x"}},
    [FIT_VALUE] = {{"value", "values"}, {"val", "y", "mean", "average", "estimate"}},
    [FIT_ERROR] = {{"±", "+-", "+/-", "yerr"},
                   {"sigma", "σ", "std", "stdev", "stddev", "sd", "se", "sem", "dy"}},
};

/* One of these anywhere in a name makes it an error: "chi_err", "std. error". */
static const char *const error_words[] = {
    "error", "errors", "err", "stderr", "uncertainty", "unc", NULL,
};

/* With the name of another column, these name its error: "dchi", "chi_std". */
static const char *const error_affixes[] = {
    "d", "delta", "Δ", "δ", "σ", "std", "sd", "se", "sem", "err", "error", "stderr", NULL,
};

static struct span strip_breaks(struct span text)
{
    struct span word = span_take_token(&text, WORD_BREAKS);
    return span_is_empty(span_take_token(&text, WORD_BREAKS)) ? word : span_of("");
}

static bool names_error_of(struct span name, struct span other)
{
    size_t length = span_length(other);
    if (length == 0 || length >= span_length(name))
        return false;
    if (name.end[-1] == ')' && other.end[-1] != ')')
        name.end--;
    const char *head_end = name.start + length;
    const char *tail = name.end - length;
    return (span_equals((struct span){name.start, head_end}, other) &&
            span_is_one_of(strip_breaks((struct span){head_end, name.end}), error_affixes)) ||
           (span_equals((struct span){tail, name.end}, other) &&
            span_is_one_of(strip_breaks((struct span){name.start, tail}), error_affixes));
}

/* "L (sites)" gives "L". */
static struct span without_unit(struct span name)
{
    return span_trim(span_take_token(&name, "(["));
}

static enum certainty judge_name(struct span name, enum fit_role role)
{
    for (struct span rest = name; !span_is_empty(rest);)
        if (span_is_one_of(span_take_token(&rest, WORD_BREAKS), error_words))
            return role == FIT_ERROR ? CERTAIN : UNRELATED;
    if (span_is_one_of(without_unit(name), role_names[role].certain))
        return CERTAIN;
    return span_is_one_of(without_unit(name), role_names[role].likely) ? LIKELY : UNRELATED;
}

bool fit_columns_know(struct span name)
{
    for (enum fit_role role = 0; role < FIT_ROLE_COUNT; role++)
        if (judge_name(name, role) == CERTAIN)
            return true;
    return false;
}

static enum certainty judge_column(const struct table *table, size_t index, enum fit_role role)
{
    const struct table_column *column = &table->columns[index];
    enum certainty by_name = judge_name(column->name, role);
    if (column->typical.part != CELL_WHOLE) {
        enum fit_role written = column->typical.part == CELL_VALUE ? FIT_VALUE : FIT_ERROR;
        return role == written || (role == FIT_SIZE && by_name == CERTAIN) ? CERTAIN : UNRELATED;
    }
    for (size_t i = 0; i < table->column_count; i++) {
        if (role == FIT_ERROR && names_error_of(column->name, table->columns[i].name))
            return CERTAIN;
        if (role == FIT_VALUE && names_error_of(table->columns[i].name, column->name))
            return CERTAIN;
    }
    return by_name;
}

static bool is_taken(const size_t columns[FIT_ROLE_COUNT], size_t column)
{
    return columns[FIT_SIZE] == column || columns[FIT_VALUE] == column ||
           columns[FIT_ERROR] == column;
}

static void claim(size_t *slot, size_t column)
{
    *slot = *slot == UNKNOWN ? column : SEVERAL;
}

static void claim_by_name(const struct table *table, enum certainty certainty,
                          size_t columns[FIT_ROLE_COUNT])
{
    for (enum fit_role role = 0; role < FIT_ROLE_COUNT; role++) {
        if (columns[role] != UNKNOWN)
            continue;
        for (size_t i = 0; i < table->column_count; i++)
            if (judge_column(table, i, role) == certainty &&
                (certainty == CERTAIN || !is_taken(columns, i)))
                claim(&columns[role], i);
    }
}

/* Neither remarks nor an unnamed index, such as pandas writes, can be the value. */
static bool may_be_value(const struct table_column *column)
{
    return !span_is_empty(column->name) && number_is_meant(column->typical.text);
}

/* With two roles placed, the third goes to the only column left. */
static void claim_remainder(const struct table *table, size_t columns[FIT_ROLE_COUNT])
{
    bool exact = table->column_count == FIT_ROLE_COUNT;
    size_t role = UNKNOWN;
    size_t column = UNKNOWN;
    for (size_t i = 0; i < FIT_ROLE_COUNT; i++)
        if (columns[i] == UNKNOWN)
            claim(&role, i);
    for (size_t i = 0; i < table->column_count; i++)
        if (!is_taken(columns, i) && (exact || may_be_value(&table->columns[i])))
            claim(&column, i);
    if (role < FIT_ROLE_COUNT && (exact || role == FIT_VALUE))
        columns[role] = column;
}

/* Three columns come in the usual order unless a name says otherwise. */
static void claim_usual_order(const struct table *table, size_t columns[FIT_ROLE_COUNT])
{
    if (table->column_count != FIT_ROLE_COUNT)
        return;
    for (size_t role = 0; role < FIT_ROLE_COUNT; role++)
        if (columns[role] != UNKNOWN && columns[role] != role)
            return;
    for (size_t role = 0; role < FIT_ROLE_COUNT; role++)
        columns[role] = role;
}

static bool are_distinct_columns(const size_t columns[FIT_ROLE_COUNT])
{
    for (size_t role = 0; role < FIT_ROLE_COUNT; role++)
        if (columns[role] >= SEVERAL || columns[role] == columns[(role + 1) % FIT_ROLE_COUNT])
            return false;
    return true;
}

static bool fail_unclear(const struct table *table, struct error *error)
{
    const struct line *line = &table->shape.line;
    size_t count = table->column_count;
    if (count < FIT_ROLE_COUNT)
        return FAIL(error, ERROR_INVALID,
                    "line %zu: \"%s\" has %zu column%s, but a fit needs three: L, value and error",
                    line->number, EXCERPT(line->content), count, count == 1 ? "" : "s");
    line = table_heading(table);
    return FAIL(error, ERROR_INVALID,
                "line %zu: \"%s\" does not make clear which of the %zu columns to fit; send just "
                "L, value and error in that order, or a header with those three names",
                line->number, EXCERPT(line_text(line)), count);
}

bool fit_columns_choose(const struct table *table, size_t columns[FIT_ROLE_COUNT],
                        struct error *error)
{
    for (size_t role = 0; role < FIT_ROLE_COUNT; role++)
        columns[role] = UNKNOWN;
    claim_by_name(table, CERTAIN, columns);
    claim_by_name(table, LIKELY, columns);
    claim_remainder(table, columns);
    claim_usual_order(table, columns);
    return are_distinct_columns(columns) || fail_unclear(table, error);
}
