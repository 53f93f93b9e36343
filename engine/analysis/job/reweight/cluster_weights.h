/* Reweights the cluster observables of some runs on a line of models; see bond_view.h. */
#pragma once

#include "engine/analysis/job/run.h"

struct cluster_run {
    double place; /* on the line */
    const struct system *system;
    const struct layout *layout;
    double tau; /* of the energy, in samples */

    /* Gives its series, and may end the one that was opened before. */
    bool (*open)(const void *context, struct series *out, struct error *error);
    const void *context;
};

struct cluster_target {
    double place;
    struct system system;
    struct resampled *values; /* for each observable */
};

/* Both lists are by rising place. */
struct cluster_line {
    size_t run_count;
    const struct cluster_run *runs;
    size_t target_count;
    const struct cluster_target *targets;
    size_t observable_count;
    const struct observable *observables;
};

/* Sets each target's cluster observables, to no value where the runs do not reach it, and leaves
 * the others alone. */
bool clusters_reweight(const struct cluster_line *line, struct error *error);

/* The same for one run and one target. Warns if it gives some of them no value. */
bool clusters_reweight_run(const struct run *run, double tau, const struct system *target,
                           struct resampled *values, struct doubts *doubts, struct error *error);
