/* A run's stored series, read back as the samples that it was made from. */
#pragma once

#include "engine/analysis/statistics/series/series.h"
#include "engine/measure/layout.h"

/* How many rows of a series are read at once: few enough that its columns stay in the cache. */
enum { ROWS_AT_ONCE = 1024 };

/* Visits them in order. A channel that the series lacks is NAN, but for CHANNEL_LOG_WEIGHT, which
 * is then 0. Of the extras, a sample has those that depend on the spins alone. */
bool samples_walk(const struct series *series, const struct layout *layout,
                  void (*visit)(void *context, size_t replica, const struct sample *sample),
                  void *context, struct error *error);
bool samples_walk_range(const struct series *series, struct row_range range,
                        const struct layout *layout,
                        void (*visit)(void *context, size_t replica, const struct sample *sample),
                        void *context, struct error *error);
