/* The content of one cell: a number, perhaps with its error, or the reason that it is not one. */
#pragma once

#include "engine/base/error.h"
#include "schema/table/span.h"

enum number_status {
    NUMBER_OK,
    NUMBER_NOT_FINITE,
    NUMBER_OVERFLOW,
    NUMBER_MISSING, /* "NA", "null", "#DIV/0!" and their like */
    NUMBER_EMPTY,
    NUMBER_MALFORMED,
};

struct number {
    double value;
    bool has_error; /* written as 141.41 ± 0.29 or 141.41(29) */
    double error;
    char mark;           /* '.', ',' or 0 */
    bool may_be_grouped; /* the mark could also separate thousands */
};

/* Takes either decimal mark. *out is meaningful only with NUMBER_OK. */
enum number_status number_read(struct span text, struct number *out);

/* Describes a status other than NUMBER_OK, and returns false. The caller adds the place. */
bool number_fail(enum number_status status, struct span text, struct error *error);

/* Whether the text is written as a number, even as NaN or 1e999. */
bool number_is_spelled(struct span text);

/* Whether it stands where a number was meant: "1.5", "NA" and "14l.41" do; "L16" and "1/L" not. */
bool number_is_meant(struct span text);

/* Whether it was meant as a value with its error, even if it is damaged. */
bool number_is_pair(struct span text);

/* Removes "±", "+-" or "+/-" from the front, if it is there. */
bool number_take_plus_minus(struct span *text);
