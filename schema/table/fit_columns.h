/* Decides which columns of a text table hold L, the value and its error. */
#pragma once

#include "schema/table/fit_list.h"
#include "schema/table/table.h"

/* Whether the name alone says what its column is. */
bool fit_columns_know(struct span name);

/* Fails, with what is wanted, unless the three are clear. */
bool fit_columns_choose(const struct table *table, size_t columns[FIT_ROLE_COUNT],
                        struct error *error);
