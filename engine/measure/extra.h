/* A measurement beyond the basic channels of sample.h. Only the jobs that want it pay for it.
 * One file defines it, with the observables that follow from it, and layout.c lists it. */
#pragma once

#include "engine/measure/sample.h"
#include "engine/model/system.h"

struct quantity;

/* All that a layout may depend on. A job's answer to it never changes. */
struct layout_request {
    const struct system *system;
    channel_set algorithm_channels;
    uint32_t stream;
};

struct extra {
    const char *name; /* of its column in the series; a vector's get _0, _1 and so on */

    /* How many channels it has in such a job: 0 if it is not measured, 1 for a scalar, or more for
     * a vector. Stored records depend on the answer, so it must not change for any stored job. */
    size_t (*width)(const struct layout_request *request);

    /* Whether the series stores it for every sweep. Its mean and variance are kept either way. */
    bool in_series;

    /* Fills its channels from a configuration in the form of spins.h. */
    void (*measure)(const struct system *system, const uint8_t *spins, double *out);

    /* Its observables, ended by one without a name; see observable.h. */
    const struct quantity *quantities;
};
