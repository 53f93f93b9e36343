/* A decimal numeral taken apart, so that every spelling of it is rounded once, to one double. */
#pragma once

#include "schema/table/span.h"

struct numeral {
    bool negative;
    struct span whole;
    char mark; /* '.', ',' or 0 */
    struct span fraction;
    long exponent;
};

/* Removes a sign and digits, such as "-141.41", from the front. The exponent starts as 0. */
bool numeral_take(struct span *text, struct numeral *out);

/* Removes "e-3", Fortran's "D-03" or "-101", or Mathematica's "*^-3" from the front, if it is
 * there. */
bool numeral_take_exponent(struct span *text, struct numeral *numeral);

/* Correctly rounded; infinite on overflow. */
double numeral_value(const struct numeral *numeral);

/* Whether the mark could also separate thousands, as in 1,024. */
bool numeral_may_be_grouped(const struct numeral *numeral);
