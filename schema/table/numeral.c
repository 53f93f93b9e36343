#include "schema/table/numeral.h"

#include <float.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

#define MAX_DIGITS 1100    /* any double, written out in full */
#define MAX_EXPONENT 99999 /* far beyond overflow, whatever the digits */

static struct span take_digits(struct span *text)
{
    const char *start = text->start;
    const char *at = start;
    while (at < text->end && is_digit(*at))
        at++;
    text->start = at;
    return (struct span){start, at};
}

/* Returns whether it was a minus. */
static bool take_sign(struct span *text)
{
    return !span_take(text, '+') && span_take(text, '-');
}

static size_t digit_count(const struct numeral *numeral)
{
    return span_length(numeral->whole) + span_length(numeral->fraction);
}

bool numeral_take(struct span *text, struct numeral *out)
{
    out->negative = take_sign(text);
    out->whole = take_digits(text);
    out->mark = (char)(span_take(text, '.') ? '.' : span_take(text, ',') ? ',' : 0);
    out->fraction = take_digits(text);
    out->exponent = 0;
    if (span_take(text, '`')) /* Mathematica's mark of precision: 1.5` or 1.5`15.95 */
        while (span_take(text, '.') || !span_is_empty(take_digits(text)))
            ;
    /* "1." and ".5" are numbers, but in "1," and ",5" the comma is a separator. */
    if (out->mark == ',' && (span_is_empty(out->whole) || span_is_empty(out->fraction)))
        return false;
    return digit_count(out) > 0 && digit_count(out) <= MAX_DIGITS;
}

bool numeral_take_exponent(struct span *text, struct numeral *numeral)
{
    struct span rest = *text;
    if (span_is_empty(rest))
        return false;
    const bool is_marked = span_take(&rest, 'e') || span_take(&rest, 'E') ||
                           span_take(&rest, 'd') || span_take(&rest, 'D') ||
                           span_take_word(&rest, "*^");
    bool negative = take_sign(&rest);
    struct span digits = take_digits(&rest);
    /* Fortran leaves out the letter to make room for a third digit: 0.1234-101. */
    const bool is_fortran = span_length(digits) == 3 && digits.start == text->start + 1 &&
                            *digits.start != '0' && span_length(numeral->whole) <= 1 &&
                            !span_is_empty(numeral->fraction);
    if (span_is_empty(digits) || !(is_marked || is_fortran))
        return false;
    long size = 0;
    for (const char *at = digits.start; at < digits.end; at++)
        size = MIN(10 * size + (*at - '0'), MAX_EXPONENT);
    numeral->exponent = negative ? -size : size;
    *text = rest;
    return true;
}

static uint64_t append_digits(uint64_t integer, struct span digits)
{
    for (const char *at = digits.start; at < digits.end; at++)
        integer = 10 * integer + (uint64_t)(*at - '0');
    return integer;
}

/* Up to 15 digits and powers of ten up to 1e22 are exact doubles, so their product or quotient is
 * rounded only once. This is several times faster than strtod. */
static bool scale_exactly(const struct numeral *numeral, long scale, double *out)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (FLT_EVAL_METHOD != 0 || digit_count(numeral) > DBL_DIG ||
        labs(scale) >= (long)LENGTH(powers))
        return false;
    double integer = (double)append_digits(append_digits(0, numeral->whole), numeral->fraction);
    *out = scale < 0 ? integer / powers[-scale] : integer * powers[scale];
    return true;
}

/* Spells 141.41 as "14141e-000002". */
static double scale_with_strtod(const struct numeral *numeral, long scale)
{
    char text[MAX_DIGITS + sizeof "e-000000"];
    char *at = mempcpy(text, numeral->whole.start, span_length(numeral->whole));
    at = mempcpy(at, numeral->fraction.start, span_length(numeral->fraction));
    *at++ = 'e';
    *at++ = scale < 0 ? '-' : '+';
    for (long place = MAX_EXPONENT + 1; place > 0; place /= 10)
        *at++ = (char)('0' + labs(scale) / place % 10);
    *at = '\0';
    return strtod(text, NULL);
}

double numeral_value(const struct numeral *numeral)
{
    long scale = numeral->exponent - (long)span_length(numeral->fraction);
    double size;
    if (!scale_exactly(numeral, scale, &size))
        size = scale_with_strtod(numeral, scale);
    return numeral->negative ? -size : size;
}

bool numeral_may_be_grouped(const struct numeral *numeral)
{
    size_t leading = span_length(numeral->whole);
    return span_length(numeral->fraction) == 3 && leading >= 1 && leading <= 3 &&
           *numeral->whole.start != '0' && numeral->exponent == 0;
}
