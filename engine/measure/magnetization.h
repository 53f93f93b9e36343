/* What a system in an external field measures besides: the component of each magnetization along
 * state 0, which for an Ising field is M with its sign, and H. Both follow from what the paths have
 * counted, so these extras need no copy of the spins. */
#pragma once

#include "engine/measure/hamiltonian.h"

/* With disorder the second is left out, and the H of random_bonds.h takes the field's part too. */
extern const struct extra aligned_extra, field_hamiltonian_extra;

/* The field's part of H. Its slopes multiply the aligned magnetizations of sigma and tau. */
struct energy_form field_energy_form(const struct system *system);

/* The value of that form for one sample. */
double field_energy(const struct energy_form *form, const struct system *system,
                    const struct sample *sample);
