/* A measurement beyond the basic channels of sample.h. Only the jobs that want it pay for it.
 * One file defines it, with the observables that follow from it, and layout.c lists it. */
#pragma once

#include "engine/base/arena.h"
#include "engine/measure/sample.h"
#include "engine/model/system.h"
#include "engine/update/isa.h"

struct census;
struct layout;
struct placed_extra;
struct quantity;
struct spin_planes;

/* What a spec's `measure` may ask for. */
enum measure { MEASURE_CLUSTERS, MEASURE_CORRELATION, MEASURE_COUNT };

/* All that a layout may depend on. A job's answer to it never changes. */
struct layout_request {
    const struct system *system;
    channel_set algorithm_channels;
    uint32_t stream;
    bool measures[MEASURE_COUNT];
};

/* The state of a chain after a sweep, as an extra sees it. */
struct configuration {
    const struct system *system;
    const struct layout *layout;
    enum isa isa;

    /* All that the path has measured, and the channels of the extras that come before this one. */
    const struct sample *sample;

    /* Each of these is there only if some extra of the layout has it among its `needs`. */
    const uint8_t *spins; /* in the form of spins.h */
    const struct spin_planes *planes;
    const struct census *clusters; /* by Ising field: those that the sweep has flipped */
};
enum { NEEDS_SPINS = 1, NEEDS_PLANES = 2, NEEDS_CLUSTERS = 4 };

/* A layout places its extras in this order. */
enum extra_kind {
    EXTRA_OF_SPINS,  /* stored for every sweep, and reweighted in the energy */
    EXTRA_OF_BONDS,  /* stored too, but it depends on the bonds, which the energy does not weigh */
    EXTRA_MEAN_ONLY, /* too wide for the series: only its means are kept, and no variances */
    EXTRA_KIND_COUNT,
};

/* A set of Ising fields, with bit i for field i. */
typedef uint32_t field_set;

/* The field itself, or those that a mean is taken over. */
static inline field_set fields_of(enum field field)
{
    if (field == FIELD_POTTS)
        return (1U << SPIN_FIELDS) - 1;
    return field == FIELD_OMEGA ? 1U << FIELD_SIGMA | 1U << FIELD_TAU : 1U << field;
}

/* The Ising fields that have channels of their own. In a model without tau, sigma stands
 * for all. */
static inline field_set distinct_fields(const struct system *system)
{
    return fields_of(system_is_potts(system) ? FIELD_SIGMA : FIELD_POTTS);
}

struct extra {
    const char *name;                 /* of its column in the series; a vector's get _0, _1, ... */
    const char *const *channel_names; /* or else a name for each channel */
    enum extra_kind kind;

    /* How many channels it has in such a job: 0 if it is not measured, 1 for a scalar, or more for
     * a vector. Stored records depend on the answer, so it must not change for any stored job. */
    size_t (*width)(const struct layout_request *request);

    /* Unless it is NULL, the extra has that many channels for each of these fields in turn. */
    field_set (*fields)(const struct system *system);

    /* Takes the memory that it works in, which it finds again at `scratch`; see arena.h. Nothing
     * there is saved in a checkpoint. NULL if it needs none. */
    void *(*lay_out)(const struct system *system, struct arena *arena);

    /* Fills all its channels. */
    void (*measure)(const struct configuration *configuration, const struct placed_extra *placed,
                    void *scratch, double *out);
    uint32_t needs;

    /* Its observables, ended by one without a name; see observable.h. NULL if it has none. */
    const struct quantity *quantities;
};
