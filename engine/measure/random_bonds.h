/* What a lattice with disorder measures besides. The paths count the energies of the bonds that
 * take the second couplings as they count those of all bonds, so these extras need no copy of the
 * spins. */
#pragma once

#include "engine/measure/hamiltonian.h"

/* The first is H, with the part of any external field. The second has the energy channels of the
 * second bonds alone, and the third is the number of these bonds. */
extern const struct extra random_hamiltonian_extra, second_energy_extra, second_bonds_extra;

/* A system's log weight, as that of its first couplings on every bond, and what the second ones add
 * to it on theirs. */
struct random_bonds {
    struct energy_form first;
    struct energy_form excess; /* its constant is for each second bond */
    double temperature;
};

struct random_bonds random_bonds_of(const struct system *system);

/* H, from the energy channels of all bonds and the sums over the second ones. */
static inline double random_bonds_energy(const struct random_bonds *form,
                                         const double energy[SPIN_FIELDS],
                                         const struct second_sums *second)
{
    double log_weight = form->first.constant + form->excess.constant * second->bonds;
    for (int field = 0; field < SPIN_FIELDS; field++)
        log_weight += form->first.slope[field] * energy[field] +
                      form->excess.slope[field] * second->energy[field];
    return -form->temperature * log_weight;
}

/* Where the three extras stand among a layout's extra channels. */
struct random_bond_places {
    size_t hamiltonian, energy[SPIN_FIELDS], bonds;
};

struct random_bond_places random_bond_places_in(const struct layout *layout);
