/* The series of some observables, computed from the stored channels as they are read. */
#pragma once

#include "engine/analysis/series.h"
#include "engine/measure/observable.h"

struct observed {
    struct series series; /* column i is observables[i] */
    const struct series *channels;
    const struct observable *observables;
    double *stored[CHANNEL_COUNT];           /* in the order of the stored columns */
    const double *by_channel[CHANNEL_COUNT]; /* sigma stands in for a field that is not stored */
    double buffer[];
};

/* `channels` has one column for each channel in `stored`. The result borrows it and the
 * observables, and the caller frees it. */
struct observed *observed_create(const struct series *channels, channel_set stored,
                                 const struct observable *observables, size_t count);
