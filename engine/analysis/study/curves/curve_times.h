/* Autocorrelation times at a scan's transition. A time cannot be reweighted, so it is interpolated
 * between the jobs that ran nearby. */
#pragma once

#include "engine/analysis/study/curves/track.h"

/* One of the jobs' times (see member_estimate) at a coupling. The error includes the interpolation.
 * NO_ESTIMATE where the jobs are too far away to tell. */
struct estimate curve_time_at(const struct curve *curve, const char *quantity, double coupling);
