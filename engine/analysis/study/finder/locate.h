/* Where within a bracket one order parameter sets in. */
#pragma once

#include "engine/analysis/study/finder/phase_map.h"
#include "engine/analysis/study/transition.h"

/* The place is where the Binder cumulant and xi / L of all sizes best look like constants, and chi
 * like a power of L, each with corrections to scaling. So it is extrapolated in L, and its error
 * includes the corrections, the statistics and the interpolation across gaps. The transition has
 * its order parameter, its sizes and all that concerns its place; the caller releases it. */
struct transition locate_transition(const struct profile *profile, struct bracket bracket);
