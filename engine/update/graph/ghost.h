/* External fields on the general path. */
#pragma once

#include <math.h>

#include "engine/update/graph/network.h"

/* The logarithm of the weight of a site's bond to the ghost spin; see external.h. */
static inline double ghost_bond(const struct network *network, uint16_t spin)
{
    return network->ghost_weights.of[bond_state(spin, 0)];
}

/* Turns the clusters that a move has drawn, as engine/update/ghost.h describes. Returns false, and
 * leaves them alone, if the move does not feel the field. */
bool ghost_turn_clusters(struct network *network, size_t move, double scale,
                         struct random_block generator);

/* What the field adds to the logarithm of the spins' weight, up to a constant. */
double ghost_log_weight(const struct network *network);

/* A single cluster draws its bonds to the ghost as it grows. A site that the turn would cost c in
 * log weight has one with the chance 1 - exp(-c), and the first of them ends the attempt. So one
 * exponential variate, from which the costs are taken, stands for them all. */
struct ghost_trial {
    struct spin_turn turn;
    uint32_t amount;
    double slack;
};

static inline struct ghost_trial ghost_trial_draw(struct spin_turn turn,
                                                  struct random_block *generator)
{
    const uint32_t amount = 1 + random_below(generator, turn.states - 1);
    return (struct ghost_trial){turn, amount, -log(1 - random_uniform(generator))};
}

/* Whether this site of the cluster is bound to the ghost. */
static inline bool ghost_trial_binds(struct ghost_trial *trial, const struct network *network,
                                     uint16_t spin)
{
    const double cost = ghost_bond(network, spin) -
                        ghost_bond(network, spin_turned(spin, trial->turn, trial->amount));
    trial->slack -= cost > 0 ? cost : 0;
    return trial->slack < 0;
}
