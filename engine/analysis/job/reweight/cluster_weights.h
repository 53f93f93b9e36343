/* Reweights cluster observables.
 *
 * Clusters depend on the bonds, and a change of couplings changes the odds of those even for fixed
 * spins. So the spins' energy cannot reweight them. But summed over the moving field's spins, the
 * bonds and the held field have the log weight
 *
 *     n0 log v(J + K) + n1 log v(J - K) - 2 (J' - K) w + a term for the number of clusters,
 *
 * with v(x) = exp(2 x) - 1, the counts n0, n1 and w of struct census, and J the moving field's
 * coupling. That is linear in three counts, just as the spins' is in three energies. So the counts
 * are presented as the energies of a stand-in system, and the usual histograms do the rest. */
#pragma once

#include "engine/analysis/job/reweight/energies.h"
#include "engine/analysis/job/run.h"

static inline bool is_cluster_observable(const struct observable *observable)
{
    return observable_kind(observable) == EXTRA_OF_BONDS;
}

bool has_cluster_observables(const struct observable *observables, size_t count);

/* Gives the series of a run's owner, and may end the one that it gave before. */
struct bond_source {
    bool (*open)(void *context, const void *owner, struct series *out, struct error *error);
    void *context;
};

/* A run as one field's clusters see it. */
struct bond_run {
    const void *owner;
    const struct system *system;
    const struct layout *layout;
    double tau; /* of the energy, in samples */

    /* The rest is set by bond_run_measure. */
    bool is_usable;              /* it has the field's bond counts, and they are not frozen */
    struct energy_spread spread; /* of those counts */

    /* Weights can be carried only between systems of one pattern: with the same fields moving, and
     * the same kinds of bond impossible. */
    uint32_t pattern;
};

bool bond_run_measure(struct bond_run *run, enum field field, struct bond_source source,
                      struct error *error);

/* Usable runs of one pattern, in order along a line, that are pooled into one histogram. */
struct bond_piece {
    enum field field;
    const struct bond_run *first, *last;
    struct bond_source source;
};

/* What each field's clusters give at each of some targets. It borrows the observables. */
struct cluster_table {
    size_t observable_count;
    const struct observable *observables;
    struct resampled *values[SPIN_FIELDS]; /* by target, and then by observable */
    bool *is_reached[SPIN_FIELDS];         /* by target */
};

struct cluster_table cluster_table_create(const struct observable *observables,
                                          size_t observable_count, size_t target_count);
void cluster_table_release(struct cluster_table *table);

/* Sets the cluster observables among `values` to those at a target, or to no value where no field
 * reaches it. It leaves the others alone. */
void cluster_table_read(const struct cluster_table *table, size_t target, struct resampled *values);

struct cluster_target {
    size_t index; /* in the table */
    struct system system;
};

/* Enters into the table those targets that the piece reaches. They must be in order along its line,
 * and get overwritten. */
bool clusters_reweight(const struct bond_piece *piece, struct cluster_target *targets, size_t count,
                       struct cluster_table *table, struct error *error);

/* All of that for one run and one target. Warns if it gives some cluster observable no value. */
bool clusters_reweight_run(const struct run *run, double tau, const struct system *target,
                           struct resampled *values, struct doubts *doubts, struct error *error);
