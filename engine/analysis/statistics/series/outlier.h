/* Finds wild values, and tells them from the heavy tail of a sound distribution. */
#pragma once

#include "engine/analysis/statistics/doubt.h"
#include "engine/analysis/statistics/series/dynamics.h"

enum outlier_places {
    /* A job's measurements are bounded and checksummed, so only a bad start can make one wild.
     * Anywhere else a lone large value is a rare excitation, and belongs in the mean. */
    OUTLIERS_AT_START,
    OUTLIERS_ANYWHERE,
};

/* Warns if a few samples of column `index` stand far apart from all the others. `name` stands for
 * the column in the message. */
void diagnose_outliers(const struct dynamics *dynamics, size_t index, enum outlier_places places,
                       const char *name, struct doubts *doubts);
