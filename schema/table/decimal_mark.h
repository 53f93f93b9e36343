/* Holds a whole table to one decimal mark, and notices when it may be a thousands separator. */
#pragma once

#include "schema/table/number.h"
#include "schema/table/options.h"

struct decimal_mark {
    char mark;         /* '.', ',' or 0 until one is seen */
    char usual;        /* the mark that goes with the table's separator */
    bool stated;       /* by the user */
    bool proven;       /* some number cannot be read with thousands separators */
    size_t line;       /* where the mark was first seen */
    struct span first; /* and in which number */
};

struct decimal_mark decimal_mark_start(enum table_decimal option, char separator);

/* Fails if the number has the other mark. The caller adds the place. */
bool decimal_mark_check(struct decimal_mark *state, const struct number *number, struct span text,
                        size_t line, struct error *error);

/* After the last number: fails if all were like 1,024 and the mark is not the usual one. */
bool decimal_mark_finish(const struct decimal_mark *state, struct error *error);
