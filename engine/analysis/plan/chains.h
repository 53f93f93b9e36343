/* Splits long work into replicas, so that many cores can share a round. It goes by the fixed model
 * in cost.h and knows no machine, so results do not depend on the number of workers. */
#pragma once

#include "engine/analysis/plan/draft.h"

/* Gives a job that starts again the replicas that it started with, and the same data in all. */
void chains_gather(struct draft *draft);

/* Adds replicas to the steps that would be long chains. Each keeps its effort_data, or just over.
 * `later_cost` is a forecast of the rounds after this one, or NAN. */
void chains_split(struct draft *draft, double later_cost);
