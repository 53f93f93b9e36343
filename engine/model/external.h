/* The external fields h and h', which draw sigma and tau towards state 0.
 *
 * Each acts as a bond from every site to a ghost spin that stays in state 0. So a site adds -h s to
 * H, where s is +1 in state 0 and -1 in any other, or -h delta if H counts equal spins. */
#pragma once

#include "engine/model/system.h"

/* J and J' of the bond to the ghost, already divided by the temperature. Its K is 0. */
struct couplings external_couplings(const struct system *system);

/* Whether h or h' is other than 0. Nothing that is known of the model without them then holds. */
bool external_acts(const struct system *system);

/* Whether they break the symmetry under which this field's magnetization averages to 0. It is then
 * no order parameter: it is finite at every temperature. */
bool external_polarizes(const struct system *system, enum field field);

/* By Lee and Yang's theorem, one ferromagnetic Ising field that they act on has none at all. */
bool external_forbids_transitions(const struct system *system);

/* Whether one of them acts on the product of the two fundamental fields. The clusters of those two
 * then no longer flip independently of each other. */
bool external_couples_clusters(const struct system *system);

/* Whether they act alike on two Ising fields. */
bool external_treats_alike(const struct system *system, enum field a, enum field b);

/* Whether they give the configurations of two systems the same weights. */
bool external_equal(const struct system *a, const struct system *b);

/* The logarithm of the weight that they give to a configuration with so many sigmas and taus
 * outside state 0, against one with none. */
double external_log_weight(const struct system *system, const uint64_t outside[EXTERNAL_FIELDS]);
