#include "schema/table/where.h"

#include <math.h>

#include "engine/base/memory.h"
#include "schema/table/number.h"

/* A program that computes 0.1 + 0.2 writes 0.30000000000000004, which its user calls 0.3. */
#define ROUNDING 1e-13

static const struct comparison {
    const char *sign;
    bool below, equal, above;
} comparisons[] = {
    {"==", false, true, false}, {"=", false, true, false}, {"!=", true, false, true},
    {"<=", true, true, false},  {"<", true, false, false}, {">=", false, true, true},
    {">", false, false, true},
};

static bool parse_condition(struct span text, struct frame *frame, struct condition *out,
                            struct error *error)
{
    struct span value = text;
    const struct span name = span_take_token(&value, "=!<>");
    const struct comparison *comparison = comparisons, *end = comparisons + LENGTH(comparisons);
    while (comparison < end && !span_take_word(&value, comparison->sign))
        comparison++;
    value = span_trim(value);
    if (comparison == end || span_is_empty(value)) {
        error_set(error, ERROR_SYNTAX, "where",
                  "\"%s\" is no condition; write ?where=T=2.27 or ?where=T=2.27,L>=16",
                  EXCERPT(text));
        return false;
    }
    struct frame_column *column = frame_find(frame, name, "where", error);
    if (!column)
        return false;
    if (comparison->below != comparison->above && (column->is_text || !number_is_spelled(value)))
        return FAIL_FIELD(error, "where", "\"%s\" needs numbers on both sides", EXCERPT(text));
    column->is_fixed |= !comparison->below && !comparison->above;
    *out = (struct condition){(size_t)(column - frame->columns), comparison, frame_label(value)};
    return true;
}

bool where_parse(const char *text, struct frame *frame, struct where *out, struct error *error)
{
    *out = (struct where){0};
    for (struct span rest = span_of(text ? text : ""); !span_is_empty(rest); out->count++) {
        if (out->count == LENGTH(out->conditions))
            return FAIL_FIELD(error, "where", "has more than %zu conditions", out->count);
        if (!parse_condition(span_take_until(&rest, span_of(",")), frame,
                             &out->conditions[out->count], error))
            return false;
    }
    return true;
}

static bool holds(const struct condition *condition, const double *cells)
{
    const double excess = cells[condition->column] - condition->value;
    if (fabs(excess) <= ROUNDING * fabs(condition->value))
        return condition->comparison->equal;
    return excess < 0 ? condition->comparison->below : excess > 0 && condition->comparison->above;
}

bool where_holds(const struct where *where, const double *cells)
{
    for (size_t i = 0; i < where->count; i++)
        if (!holds(&where->conditions[i], cells))
            return false;
    return true;
}

bool where_fail(const struct where *where, const struct frame *frame, const double *cells,
                struct error *error)
{
    const struct condition *unmet = where->conditions;
    while (holds(unmet, cells) && unmet + 1 < where->conditions + where->count)
        unmet++;
    return FAIL_FIELD(error, "where", "no row meets the conditions; the last row has %s=%s",
                      REFERENCE(frame, &frame->columns[unmet->column]),
                      frame_describe(cells[unmet->column]).text);
}
