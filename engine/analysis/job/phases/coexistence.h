/* Two phases in one run's distribution of the energy. */
#pragma once

#include "engine/analysis/job/phases/distribution.h"

/* Where two phases lie in H, if there are two. */
struct phase_pair {
    bool exists;
    double energies[2]; /* the ordered phase's mean, and the disordered one's */
    double cut;         /* halfway between them */
    double beta;        /* at which they weigh the same */
    struct estimate barrier;
    field_set ordering;      /* the fields that are ordered in the first phase alone */
    uint32_t ordered_states; /* of the phase with the lower energy, for each one of the other */
    double ordered_weight;   /* the same, plus the states that a weak external field disfavours */
};

/* No continuous transition has such a barrier. */
#define DEEP_BARRIER 4.0

/* Two peaks count if the dip between them is deep, or else beyond its errors. */
struct phase_pair phase_pair_find(const struct distribution *distribution,
                                  const struct system *system);

/* Energies are for each site, and the ordered phase is the one with the lower. */
struct coexistence {
    struct estimate temperature; /* where each ordered state weighs as much as the disordered one */
    struct estimate latent_heat, ordered_energy, disordered_energy;
    struct estimate barrier; /* ln(P_max / P_min), where the two peaks are equally high */
    uint32_t ordered_states;
    struct vector jump; /* the ordered phase's x minus the other's; see energies.h */
};

struct coexistence coexistence_of(const struct distribution *distribution,
                                  const struct system *system, const struct phase_pair *pair);
