/* A fixed model of the CPU time that a simulation takes. Plans weigh one job against another by it,
 * and not by a clock, so that they are the same on every machine. */
#pragma once

#include "engine/analysis/plan/plan.h"

/* Roughly the seconds for one sweep of one replica, with its storage and its analysis. */
double cost_of_sweep(const struct system *system, const struct algorithm *algorithm,
                     const struct layout *layout);

/* The cost of all that a job has to run. */
double effort_cost(const struct member *member, struct effort effort);

/* cost_of_sweep for a job like the member, at another size or with 0 at its own. */
double member_sweep_cost(const struct member *member, uint32_t size);
