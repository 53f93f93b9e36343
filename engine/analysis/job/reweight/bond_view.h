/* A run as one field's clusters see it.
 *
 * Clusters depend on the bonds, and a change of couplings changes the odds of those even for fixed
 * spins. So the spins' energy cannot reweight them. But summed over the moving field's spins, the
 * bonds and the held field have the log weight
 *
 *     n0 log v(J + K) + n1 log v(J - K) - 2 (J' - K) w + a term for the number of clusters,
 *
 * with v(x) = exp(2 x) - 1, the counts n0, n1 and w of struct census, and J the moving field's
 * coupling. That is linear in three counts, just as the spins' is in three energies. So this view
 * presents the counts as the energies of a stand-in system, and the usual histograms do
 * the rest. */
#pragma once

#include "engine/analysis/job/reweight/ensemble.h"
#include "engine/analysis/statistics/resampled.h"

struct bond_weights {
    struct system stand_in; /* its theta multiplies the counts */

    /* Weights can be carried only between systems of one pattern: with the same fields moving, and
     * the same kinds of bond impossible. It is 0 if the field has no clusters. */
    uint32_t pattern;
};

struct bond_weights bond_weights_of(const struct system *system, enum field field);

struct bond_view {
    struct series series;
    struct layout layout; /* of that series */
    struct series source;
    size_t *source_columns; /* for each of its own, or NO_COLUMN for zeros */
    double **buffer;
};

/* Whether a layout has the bond counts of this field. */
bool bond_view_exists(const struct layout *layout, enum field field);

/* The view must stay where it is until it is closed. */
void bond_view_open(struct bond_view *view, const struct series *source,
                    const struct layout *layout, enum field field);
void bond_view_close(struct bond_view *view);

/* The mean and the covariance of the counts. */
bool bond_view_spread(const struct bond_view *view, const struct bond_weights *weights,
                      struct energy_spread *out, struct error *error);

/* A cluster observable, from an ensemble of such views. It is that of the views' field, whichever
 * the observable names. */
struct resampled bond_view_estimate(const struct ensemble *ensemble,
                                    const struct observable *observable);
