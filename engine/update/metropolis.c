/* The local update. A sweep visits the sites in order, and proposes for each a state drawn from all
 * q r of them. Proposing the present state too keeps the chain ergodic where flips cost nothing. */
#include <math.h>

#include "engine/update/algorithm.h"
#include "engine/update/graph/ghost.h"

static void metropolis_sweep(struct network *network, const struct sweep *sweep)
{
    struct random_block generator = stream_generator(&sweep->stream);
    const uint32_t q = network->system->states[0], r = network->system->states[1];
    const bool in_field = system_is_in_field(network->system);
    uint16_t *spins = network->spins;
    for (uint32_t step = 0; step < network->sites; step++) {
        const uint32_t site = sweep->backwards ? network->sites - 1 - step : step;
        uint32_t sigma = random_below(&generator, q);
        uint16_t proposed = spin_of(sigma, random_below(&generator, r));
        double gain =
            in_field ? ghost_bond(network, proposed) - ghost_bond(network, spins[site]) : 0;
        for (size_t i = network->first_neighbour[site]; i < network->first_neighbour[site + 1];
             i++) {
            const double *log_weight = network->log_weights[network->neighbours[i].kind].of;
            uint16_t other = spins[network->neighbours[i].site];
            gain += log_weight[bond_state(proposed, other)] -
                    log_weight[bond_state(spins[site], other)];
        }
        double uniform = random_uniform(&generator);
        if (gain >= 0 || uniform < exp(sweep->scale * gain))
            spins[site] = proposed;
    }
}

const struct algorithm metropolis_algorithm = {
    .name = "metropolis",
    .sweep = metropolis_sweep,
};
