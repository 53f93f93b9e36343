/* A fixed model of the CPU time that a simulation takes. Plans weigh one job against another by it,
 * and not by a clock, so that they are the same on every machine. */
#pragma once

#include "engine/measure/layout.h"
#include "engine/update/algorithm.h"

/* Roughly the seconds for one sweep of one replica, with its storage and its analysis. */
double cost_of_sweep(const struct system *system, const struct algorithm *algorithm,
                     const struct layout *layout);
