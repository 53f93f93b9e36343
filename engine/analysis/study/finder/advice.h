/* What to scan next, where a transition is missing or poorly placed. */
#pragma once

#include "engine/analysis/study/finder/orders.h"
#include "engine/analysis/study/transition.h"

bool is_critical_throughout(const struct curve *curve);

void warn_if_coarse(const struct line *line, const struct transition *transition,
                    struct doubts *doubts);

/* Says why there is no transition, or where another may lie, or that there are several. `largest`
 * is NULL if no curve has nodes. */
void advise(const struct orders *orders, const struct curve *largest,
            const struct transitions *found, struct doubts *doubts);
