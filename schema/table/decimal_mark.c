#include "schema/table/decimal_mark.h"

static const char *mark_name(char mark)
{
    return mark == ',' ? "comma" : "point";
}

struct decimal_mark decimal_mark_start(enum table_decimal option, char separator)
{
    static const char marks[] = {
        [TABLE_DECIMAL_DETECT] = 0,
        [TABLE_DECIMAL_POINT] = '.',
        [TABLE_DECIMAL_COMMA] = ',',
    };
    return (struct decimal_mark){
        .mark = marks[option],
        .usual = separator == ';' ? ',' : '.',
        .stated = option != TABLE_DECIMAL_DETECT,
    };
}

bool decimal_mark_check(struct decimal_mark *state, const struct number *number, struct span text,
                        size_t line, struct error *error)
{
    if (!number->mark)
        return true;
    if (!state->mark) {
        state->mark = number->mark;
        state->line = line;
        state->first = text;
    }
    state->proven |= !number->may_be_grouped;
    if (number->mark == state->mark)
        return true;
    if (state->stated)
        return FAIL(error, ERROR_SYNTAX, "\"%s\" has a %s, but the request says ?decimal=%s",
                    EXCERPT(text), mark_name(number->mark), mark_name(state->mark));
    return FAIL(error, ERROR_SYNTAX,
                "\"%s\" has a %s, but \"%s\" on line %zu has a %s; use one decimal mark, and no "
                "thousands separators",
                EXCERPT(text), mark_name(number->mark), EXCERPT(state->first), state->line,
                mark_name(state->mark));
}

bool decimal_mark_finish(const struct decimal_mark *state, struct error *error)
{
    if (!state->mark || state->stated || state->proven || state->mark == state->usual)
        return true;
    return FAIL(error, ERROR_SYNTAX,
                "line %zu: the %s in \"%s\" may mark decimals or thousands; add ?decimal=%s, or "
                "remove the thousands separators",
                state->line, mark_name(state->mark), EXCERPT(state->first), mark_name(state->mark));
}
