/* The one root finder. It bisects on a yes-or-no question and not on a value, as GSL's solvers do,
 * since several callers know only which side of the root a place is on. */
#pragma once

#include <stdbool.h>

/* Whether the root lies further on, seen from the start of the search. */
typedef bool root_test(const void *context, double place);

/* The last place from `from` towards `to` at which the answer is yes, to the last bit. It is next
 * to `to` if the answer is always yes, and `from` if never. The ends are not tested, and may come
 * in either order. Critical temperatures come from here, so its bits are those of stored jobs. */
double root_find(double from, double to, root_test *is_further_on, const void *context);
