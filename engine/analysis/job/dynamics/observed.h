/* The series of some observables, computed from the stored channels as they are read. */
#pragma once

#include "engine/analysis/statistics/series/series.h"
#include "engine/measure/observable.h"

struct observed {
    struct series series; /* column i is observables[i] */
    const struct series *channels;
    const struct layout *layout;
    const struct observable *observables;
};

/* `channels` has the layout's columns. The result borrows all that it is given. */
struct observed *observed_create(const struct series *channels, const struct layout *layout,
                                 const struct observable *observables, size_t count);
void observed_destroy(struct observed *observed);
