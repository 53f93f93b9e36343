#include "engine/update/graph/ghost.h"

#include "engine/update/ghost.h"

/* Children come after their parent, so one pass backwards gives each root its cluster's pull. */
static void sum_pulls(const struct network *network, enum field field, int32_t *pulls)
{
    const uint32_t *parent = network->scratch;
    const bool is_ising = network->system->states[field] == 2;
    for (uint32_t site = 0; site < network->sites; site++)
        pulls[site] = is_ising && spin_state(network->spins[site], field) ? -1 : 1;
    for (uint32_t site = network->sites; site-- > 0;)
        pulls[parent[site]] += parent[site] != site ? pulls[site] : 0;
}

bool ghost_turn_clusters(struct network *network, size_t move, double scale,
                         struct random_block generator)
{
    struct ghost ghost;
    if (!ghost_prepare(&ghost, network->system, &network->moves[move], scale))
        return false;
    const int32_t *pulls = network->pulls, *second_pulls = pulls + network->sites;
    for (size_t i = 0; i < ghost.count; i++)
        sum_pulls(network, ghost.fields[i], network->pulls + i * network->sites);

    const struct spin_turn turn = network_turn(network, move);
    const uint32_t *parent = network->scratch;
    uint32_t *amounts = network->marks;
    for (uint32_t site = 0; site < network->sites; site++) {
        const uint16_t spin = network->spins[site];
        if (parent[site] == site) {
            const uint32_t choice = ghost_choose(
                &ghost, pulls[site], ghost.count > 1 ? second_pulls[site] : 0, &generator);
            amounts[site] =
                ghost.states == 2
                    ? choice
                    : (choice + ghost.states - spin_state(spin, ghost.fields[0])) % ghost.states;
        }
        amounts[site] = amounts[parent[site]];
        network->spins[site] = spin_turned(spin, turn, amounts[site]);
    }
    return true;
}

double ghost_log_weight(const struct network *network)
{
    uint64_t outside[EXTERNAL_FIELDS] = {0};
    for (uint32_t site = 0; site < network->sites; site++)
        for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
            outside[field] += spin_state(network->spins[site], field) != 0;
    return external_log_weight(network->system, outside);
}
