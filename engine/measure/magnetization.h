/* What a system in an external field measures besides: the component of each magnetization along
 * state 0, which for an Ising field is M with its sign, and H. Both follow from what the paths have
 * counted, so these extras need no copy of the spins. */
#pragma once

#include "engine/measure/hamiltonian.h"

/* With disorder the second is left out, and the H of random_bonds.h takes the field's part too. */
extern const struct extra aligned_extra, field_hamiltonian_extra;

/* The field's part of H. Its slopes multiply the aligned magnetizations of sigma and tau. */
struct energy_form field_energy_form(const struct system *system);

/* What a chain needs to fill these channels. */
struct field_meter {
    struct placed_extra aligned;
    bool is_vector[SPIN_FIELDS];
    size_t hamiltonian; /* its place among the extra channels */
    struct energy_form field;

    /* The bonds' part of H is an extra channel, or else a form of the energy channels. */
    size_t bond_channel; /* or NO_COLUMN */
    struct energy_form bonds;
};

struct field_meter field_meter_of(const struct system *system, const struct layout *layout);

/* The sample and all other extras must have been measured. */
void field_meter_measure(const struct field_meter *meter, const struct sample *sample,
                         double *extras);
