/* The energy H of the textbooks, in the user's units: the weight of a configuration is exp(-H / T).
 *
 * Where all bonds are alike, H is a linear function of the three energy channels. Where bonds have
 * couplings of their own it is an extra channel, which jobs of stream 1 lack. */
#pragma once

#include "engine/measure/observable.h"

/* constant + the sum over the Ising fields of slope times energy channel */
struct energy_form {
    double constant;
    double slope[SPIN_FIELDS];
};

/* The logarithm of a configuration's weight, if every bond of the system had these couplings. */
struct energy_form log_weight_form(const struct system *system, struct couplings couplings);

/* H itself, for uniform couplings and without any external field. */
struct energy_form hamiltonian_form(const struct system *system);

/* About the most that a change of one spin does to that logarithm, at a typical site. */
double site_log_weight(const struct system *system);

bool system_has_uniform_couplings(const struct system *system);

/* <H> / V and var H / (V T^2), for uniform couplings. */
double uniform_internal_energy(const struct averages *averages);
double uniform_heat_capacity(const struct averages *averages);

/* The second takes the place of the first in an external field, where the bonds give only a part of
 * H; see magnetization.h. */
extern const struct extra hamiltonian_extra, bond_energy_extra;

/* Whichever of the two the layout has, or NULL. */
const struct placed_extra *layout_bond_energy(const struct layout *layout);

/* The observables of an extra whose one channel is H. */
extern const struct quantity hamiltonian_quantities[];
