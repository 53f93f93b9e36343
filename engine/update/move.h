/* A cluster move: one Swendsen-Wang step of a field, in the background of another (section 3.2).
 *
 * With `held` fixed, `moving` is an Ising or Potts model whose coupling on each bond is one of two
 * values (3.11). Bonds are drawn only where that coupling is satisfied, and each cluster is flipped
 * with probability 1/2. That is exact for either sign, and unchanged by the sublattice flips (2.2),
 * so spins never have to leave the user's variables. */
#pragma once

#include <stdint.h>

#include "engine/model/model.h"

enum { MAX_MOVES = 3 };

/* Bonds fall into two classes. Class 1 is where the held field differs or, for a move that follows
 * the previous one's bonds, where that move set a bond. */
struct bond_odds {
    uint64_t threshold[2];     /* see probability_threshold */
    bool antiferromagnetic[2]; /* satisfied where `moving` differs */
};

struct move {
    enum field moving;
    enum field held;
    bool follows_bonds;
    struct bond_odds (*odds)(const struct move *move, const struct couplings *couplings);
};
