/* The depth of the dip between two peaks of a distribution. */
#pragma once

#include "engine/analysis/job/phases/distribution.h"

/* ln(P_max / P_min) between two energies, once the peaks are tilted to one height. The distribution
 * is smoothed over about `bandwidth`, and `beta` should give the two peaks similar weights. About 0
 * if there is no dip. */
struct estimate barrier_between(const struct distribution *distribution, double beta, double low,
                                double high, double bandwidth);
