#include "schema/table/number.h"

#include <math.h>
#include <string.h>

#include "schema/table/numeral.h"

static const char *const not_finite_words[] = {
    "nan", "nan(ind)", "inf", "infinity", "∞", "1.#inf", "1.#ind", "1.#qnan", NULL,
};
static const char *const missing_words[] = {
    "na", "n/a", "n.a.", "<na>", "null", "none", "missing", "-", "--", "—", "?", ".", NULL,
};

static const struct {
    enum error_kind kind;
    const char *cause;
} failures[] = {
    [NUMBER_NOT_FINITE] = {ERROR_INVALID, "is not a finite number"},
    [NUMBER_OVERFLOW] = {ERROR_INVALID, "is too large for a double"},
    [NUMBER_MISSING] = {ERROR_INVALID, "marks a missing value, but a number is needed"},
    [NUMBER_MALFORMED] = {ERROR_SYNTAX, "is not a number"},
};

bool number_take_plus_minus(struct span *text)
{
    if (span_is_empty(*text) || (*text->start != '+' && *text->start != "±"[0]))
        return false;
    return span_take_word(text, "±") || span_take_word(text, "+-") || span_take_word(text, "+/-");
}

/* What follows the bracket in 141.41(29), 12.3(1.2), 1.4141(29)e2 or 1.4141e2(29). */
static bool take_bracketed_error(struct span *text, struct numeral *value, bool has_exponent,
                                 struct numeral *error)
{
    if (!numeral_take(text, error) || !span_take(text, ')'))
        return false;
    if (has_exponent && error->mark)
        return false; /* 1.2e3(0.1) does not say whether the error is scaled */
    if (!has_exponent)
        numeral_take_exponent(text, value);
    error->exponent = value->exponent - (error->mark ? 0 : (long)span_length(value->fraction));
    return true;
}

static bool read_error(struct span text, struct numeral *value, bool has_exponent,
                       struct numeral *error)
{
    text = span_trim(text);
    if (span_take(&text, '('))
        return take_bracketed_error(&text, value, has_exponent, error) && span_is_empty(text);
    if (!number_take_plus_minus(&text))
        return false;
    text = span_trim(text);
    if (!numeral_take(&text, error))
        return false;
    numeral_take_exponent(&text, error);
    return span_is_empty(text);
}

static bool read_numerals(struct span text, struct number *out)
{
    struct numeral value;
    if (!numeral_take(&text, &value))
        return false;
    bool has_exponent = numeral_take_exponent(&text, &value);
    *out = (struct number){.mark = value.mark, .may_be_grouped = numeral_may_be_grouped(&value)};
    if (!span_is_empty(text)) {
        struct numeral error;
        if (!read_error(text, &value, has_exponent, &error) ||
            (value.mark && error.mark && value.mark != error.mark))
            return false;
        out->has_error = true;
        out->error = numeral_value(&error);
        out->may_be_grouped = false;
        if (error.mark)
            out->mark = error.mark;
    }
    out->value = numeral_value(&value);
    return true;
}

/* Spreadsheets write #N/A for a failed formula, and Fortran ***** for a field that is too short. */
static bool marks_missing_value(struct span text)
{
    if (span_is_one_of(text, missing_words) || *text.start == '#')
        return true;
    return span_is_empty(span_take_token(&text, "*"));
}

enum number_status number_read(struct span text, struct number *out)
{
    if (read_numerals(text, out))
        return isfinite(out->value) && isfinite(out->error) ? NUMBER_OK : NUMBER_OVERFLOW;
    if (span_is_empty(text))
        return NUMBER_EMPTY;
    if (marks_missing_value(text))
        return NUMBER_MISSING;
    if (!span_take(&text, '-'))
        span_take(&text, '+');
    return span_is_one_of(text, not_finite_words) ? NUMBER_NOT_FINITE : NUMBER_MALFORMED;
}

/* 1,234.5 or 1 234,5 or 1'234. */
static bool has_grouped_digits(struct span text)
{
    struct span leading = span_take_token(&text, ".,' ");
    struct span group = span_take_token(&text, ".,' ");
    return !span_is_empty(leading) && span_length(leading) <= 4 && is_digit(leading.end[-1]) &&
           span_length(group) == 3 && is_digit(group.start[0]) && is_digit(group.start[1]) &&
           is_digit(group.start[2]) && (*leading.end != '.' || span_has_any(text, ".,"));
}

bool number_fail(enum number_status status, struct span text, struct error *error)
{
    if (status == NUMBER_EMPTY)
        return FAIL(error, ERROR_INVALID, "the cell is empty, but a number is needed");
    return FAIL(error, failures[status].kind, "\"%s\" %s%s", EXCERPT(text), failures[status].cause,
                status == NUMBER_MALFORMED && has_grouped_digits(text)
                    ? " (write numbers without thousands separators)"
                    : "");
}

bool number_is_spelled(struct span text)
{
    struct number number;
    enum number_status status = number_read(text, &number);
    return status == NUMBER_OK || status == NUMBER_NOT_FINITE || status == NUMBER_OVERFLOW;
}

/* It begins like 1.5, or its digits come before any letter and outnumber the letters.
 * "O.5" and "l.5" count as beginning with a digit. */
static bool is_mistyped(struct span text)
{
    struct span rest = text;
    struct numeral numeral;
    if (numeral_take(&rest, &numeral) && !span_is_empty(numeral.fraction))
        return true;
    if (span_length(text) > 2 && strchr("OolI", text.start[0]) && strchr(".,", text.start[1]))
        text.start++;
    size_t digits = 0;
    size_t letters = 0;
    for (const char *at = text.start; at < text.end; at++) {
        digits += is_digit(*at);
        letters += is_letter(*at) && !is_continuation(*at);
        if (digits == 0 && is_ascii_letter(*at))
            return false;
    }
    return digits > letters;
}

bool number_is_meant(struct span text)
{
    struct number number;
    enum number_status status = number_read(text, &number);
    return status == NUMBER_MALFORMED ? is_mistyped(text) : status != NUMBER_EMPTY;
}

bool number_is_pair(struct span text)
{
    for (struct span rest = text; !span_is_empty(rest); rest.start++) {
        struct span value = {text.start, rest.start};
        if (*rest.start == '(' || number_take_plus_minus(&rest))
            return number_is_meant(span_trim(value));
    }
    return false;
}
