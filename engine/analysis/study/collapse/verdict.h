/* Whether a fitted collapse means anything, and how far it can be trusted. */
#pragma once

#include "engine/analysis/statistics/doubt.h"
#include "engine/analysis/study/collapse/average.h"

/* Returns false, with a warning that says why, unless the fit describes a transition within
 * `range`. Otherwise it warns of any doubt, and of an unusual 1/nu if `may_not_be_critical`. */
bool collapse_verdict(const struct collapse_average *fit, const struct collapse_data *data,
                      struct coupling_range range, bool may_not_be_critical, struct doubts *doubts);
