/* Observables of the Fortuin-Kasteleyn clusters that a sweep builds for each of its fields.
 *
 * Where no bond is frustrated or negative, two spins of a field are correlated exactly as often as
 * they lie in one cluster. So the sum of |C|^2 over the clusters has the mean of M^2, and it is
 * spared the noise of the coins that flip them. */
#pragma once

#include "engine/base/error.h"
#include "engine/measure/observable.h"

/* The clusters of one move. */
struct census {
    uint64_t squares; /* the sum of the squares of their sizes */
    uint64_t largest;
    uint32_t wrapped_axes; /* bit i says that one of them winds around axis i */

    /* What their weight depends on: the bonds that are set where the held field agrees and where
     * it differs, and the number of places where it differs. */
    uint64_t bonds[2];
    uint64_t held_broken;
};

/* Fails, with the reason, unless this system's clusters measure its correlations. */
bool census_check(const struct system *system, struct error *error);

/* The fields that have clusters: the one of a Potts model, or the two fundamental ones. */
field_set census_fields(const struct system *system);

/* The field that is held while this one moves. */
enum field census_held_field(const struct system *system, enum field moving);

extern const struct extra cluster_sizes_extra, wrapping_extra;

/* The last three numbers of struct census, or with a single field the first of them. They have no
 * observables, and serve to reweight the others. */
extern const struct extra cluster_bonds_extra;
