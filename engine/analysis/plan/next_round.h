/* Decides the next round of work towards a target.
 *
 * A plan is a function of the results so far and of the fixed model in cost.h. It remembers nothing
 * of earlier rounds, so jobs that are given their final lengths from the start end at once. Only
 * the times in seconds come from a clock, and they change nothing unless the round might overrun
 * the budget. */
#pragma once

#include "engine/analysis/plan/plan.h"

/* The caller frees out->steps. */
void plan_round(const struct plan_request *request, struct plan *out);
