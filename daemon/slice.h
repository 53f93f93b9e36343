/* The one unit of work. A slice takes a spec, a replica and its checkpoint, runs that chain for a
 * while, and gives a new checkpoint and the measurements in between. Where a slice ends has no
 * effect on the chain, its statistics or its series. */
#pragma once

#include <stdatomic.h>

#include "schema/binary/slice_record.h"

struct slice_setup {
    const struct job_spec *spec;
    uint32_t replica;
    enum isa isa;
    uint32_t threads;

    /* It ends after the sweep in which the time runs out, *stop is set, the replica is complete, or
     * its measurements reach a few megabytes. */
    double seconds;
    const atomic_bool *stop;
};

/* Runs at least one sweep from a checkpoint of an unfinished replica. The caller releases *out,
 * which a failure leaves empty: ERROR_DAMAGED for the checkpoint, or ERROR_SYSTEM for lack of
 * memory. */
bool slice_run(const struct slice_setup *setup, const struct checkpoint *from, struct slice *out,
               struct error *error);

/* How long a replica's next slice should last. Slices start short, so that progress and results
 * come soon, but long enough to be worth loading the lattice; then they double. */
double slice_seconds(uint64_t sites, double so_far, double longest);

/* The most bytes that a slice of this job takes. */
uint64_t slice_memory(const struct job_spec *spec);
