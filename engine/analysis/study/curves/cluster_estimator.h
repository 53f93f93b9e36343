/* The estimator of one field's cluster observables, at the nodes that a curve already has. They are
 * reweighted in the numbers of bonds, and reach a little less far than the others. */
#pragma once

#include "engine/analysis/job/reweight/cluster_weights.h"
#include "engine/analysis/study/curves/estimator.h"

/* What the builder's state must point to. */
struct cluster_state {
    struct cluster_table *table; /* its targets are the curve's nodes */
    enum field field;
    size_t run_count;
    struct bond_run *runs; /* with room for every job */
};

extern const struct estimator cluster_estimator;
