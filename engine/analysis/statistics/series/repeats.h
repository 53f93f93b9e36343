/* Faults that only a file can have: a stretch in which the value sticks, and samples that are
 * copies of others. Both make a series look longer than it is, and its error too small. */
#pragma once

#include "engine/analysis/statistics/doubt.h"

/* One column in memory. The arrays are borrowed. */
struct samples {
    const double *values; /* the replicas, one after another */
    size_t count;
    const size_t *replica_lengths;
};

/* Warns of runs of one value that are far longer than all other runs. The long runs of a discrete
 * series that seldom changes are not: their lengths have no such gap. */
void diagnose_frozen(const struct samples *samples, struct doubts *doubts);

/* Warns of a stretch that repeats an earlier one for longer than chance allows, such as a copied
 * replica or a file pasted twice. Copies shorter than a thousandth of the series may be missed. */
void diagnose_copies(const struct samples *samples, struct doubts *doubts);
