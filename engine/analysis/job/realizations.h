/* The statistics of a job's realizations of the disorder, too many to hold, read one at a time. */
#pragma once

#include "engine/analysis/job/statics.h"
#include "engine/base/error.h"

struct realizations {
    size_t count;
    const uint64_t *measured; /* the sweeps of each; a later read may find more */
    /* The caller releases *out whatever happens. */
    bool (*read)(void *context, size_t index, struct statistics *out, struct error *error);
    void *context;
};

/* How many have measured anything. */
size_t realizations_begun(const struct realizations *realizations);

uint64_t realizations_longest(const struct realizations *realizations);

/* Visits those that have, in order. */
bool realizations_walk(const struct realizations *realizations,
                       void (*visit)(void *context, const struct statistics *statistics),
                       void *context, struct error *error);

/* Takes the place of statics_prepare, for what is a function of plain means. Its blocks are groups
 * of whole realizations, so its variances include the disorder's. On success the caller releases
 * *out. */
bool realizations_statics(const struct realizations *realizations, size_t extras,
                          struct statics *out, struct error *error);
