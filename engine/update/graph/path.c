/* The general path: runs an algorithm's moves, or its own sweep, on a network. */
#include "engine/update/path.h"

#include <stdlib.h>
#include <string.h>

#include "engine/measure/hamiltonian.h"
#include "engine/measure/site_sums.h"
#include "engine/update/graph/census.h"
#include "engine/update/graph/ghost.h"
#include "engine/update/unions.h"

struct graph_chain {
    struct network *network;
    struct site_sums *sums;
    uint16_t kept[]; /* the spins before the latest proposal */
};

static struct network *network_of(const void *state)
{
    return ((const struct graph_chain *)state)->network;
}

/* Leaves each site's parent an earlier site of its cluster, or itself if it is the first. */
static ALWAYS_INLINE void draw_clusters(struct network *network, size_t move, bool has_kinds,
                                        struct random_block *shared)
{
    struct random_block generator = *shared;
    const struct thresholds *thresholds = network->thresholds[move];
    const struct network fixed = *network; /* a copy that no store below can change */
    const uint16_t *spins = network->spins;
    const struct bond *bonds = network->bonds;
    uint8_t *occupied = network->occupied;
    uint32_t *parent = network->scratch;
    for (uint32_t site = 0; site < network->sites; site++)
        parent[site] = site;

    enum { BATCH = 1024 };
    struct unions unions;
    unions.count = 0;
    for (size_t begin = 0; begin < network->bond_count; begin += BATCH) {
        size_t count = unions.count;
        for (size_t i = begin, end = MIN(begin + BATCH, network->bond_count); i < end; i++) {
            const struct bond bond = bonds[i];
            uint32_t given = move > 0 ? occupied[i] & 1U : 0;
            uint32_t state = bond_state(spins[bond.a], spins[bond.b]);
            size_t kind = has_kinds ? network_kind(&fixed, i) : 0;
            uint32_t set = random_next(&generator) < thresholds[kind].of[given][state];
            occupied[i] = (uint8_t)(given | set << move);
            unions.a[count] = bond.a;
            unions.b[count] = bond.b;
            count += set;
        }
        unions.count = count;
        unions_settle(&unions, parent, UNIONS_DEFERRED);
    }
    unions_settle(&unions, parent, 0);
    *shared = generator;
}

static void turn_clusters(struct network *network, size_t move, struct random_block generator)
{
    const struct spin_turn turn = network_turn(network, move);
    const uint32_t *parent = network->scratch;
    uint32_t *amounts = network->marks;
    for (uint32_t site = 0, sites = network->sites; site < sites; site++) {
        amounts[site] = random_below(&generator, turn.states);
        amounts[site] = amounts[parent[site]];
        network->spins[site] = spin_turned(network->spins[site], turn, amounts[site]);
    }
}

static void sweep(void *state, const struct sweep *sweep)
{
    struct network *network = network_of(state);
    if (network->algorithm->sweep) {
        network->algorithm->sweep(network, sweep);
        return;
    }
    struct stream stream = sweep->stream;
    for (size_t i = 0; i < network->move_count; i++) {
        stream.step = (uint32_t)(sweep->backwards ? network->move_count - 1 - i : i);
        struct random_block generator = stream_generator(&stream);
        /* The usual case gets code of its own, with one set of thresholds. */
        if (network->kind_count == 1)
            draw_clusters(network, stream.step, false, &generator);
        else
            draw_clusters(network, stream.step, true, &generator);
        if (!network->pulls || !ghost_turn_clusters(network, stream.step, sweep->scale, generator))
            turn_clusters(network, stream.step, generator);
        if (sweep->census && stream.step < CENSUS_MOVES)
            sweep->census[network->moves[stream.step].moving] =
                network_census(network, stream.step);
    }
}

static struct broken_bonds count_broken(const struct network *network)
{
    const uint32_t twist = network_twist(network);
    struct broken_bonds broken = {0};
    if (system_is_potts(network->system) && !network->kinds) {
        for (size_t i = 0; i < network->bond_count; i++)
            broken.sigma +=
                network->spins[network->bonds[i].a] != network->spins[network->bonds[i].b];
        return broken;
    }
    for (size_t i = 0; i < network->bond_count; i++) {
        const struct bond bond = network->bonds[i];
        uint32_t state = bond_state(network->spins[bond.a], network->spins[bond.b]);
        if (network->kinds)
            state ^= (network->kinds[i] & KIND_TWISTED) * twist;
        broken.sigma += state & 1;
        broken.tau += state >> 1;
        broken.both += state == 3;
    }
    return broken;
}

static void measure_second(const struct network *network, struct sample *out)
{
    const uint32_t twist = network_twist(network);
    uint64_t by_state[BOND_STATES] = {0}, bonds = 0;
    for (size_t i = 0; i < network->bond_count; i++) {
        const struct bond bond = network->bonds[i];
        const uint32_t kind = network->kinds[i],
                       state = bond_state(network->spins[bond.a], network->spins[bond.b]);
        by_state[state ^ (kind & KIND_TWISTED) * twist] += kind / KIND_SECOND;
        bonds += kind / KIND_SECOND;
    }
    const struct broken_bonds broken = {by_state[1] + by_state[3], by_state[2] + by_state[3],
                                        by_state[3]};
    measure_second_energies(network->system, bonds, broken, out);
}

static void count_occupied(const struct network *network, struct sample *out)
{
    size_t m = 0, n = 0, both = 0;
    for (size_t i = 0; i < network->bond_count; i++) {
        m += network->occupied[i] & 1;
        n += network->occupied[i] >> 1;
        both += network->occupied[i] == 3;
    }
    out->channel[CHANNEL_BONDS] = (double)m;
    out->channel[CHANNEL_BONDS + 1] = (double)n;
    out->channel[CHANNEL_BONDS + 2] = (double)both;
}

static void measure(void *state, struct sample *out)
{
    const struct graph_chain *chain = state;
    const struct network *network = chain->network;
    measure_energies(network->system, network->bond_count, count_broken(network), out);
    if (system_is_disordered(network->system))
        measure_second(network, out);
    site_sums_add_all(chain->sums, network->spins);
    site_sums_measure(chain->sums, out);
    if (network->algorithm->channels & CHANNELS_OF(CHANNEL_BONDS))
        count_occupied(network, out);
}

static size_t kept_size(const struct chain_setup *setup)
{
    return setup->proposer ? system_sites(&setup->system) * sizeof(uint16_t) : 0;
}

static uint64_t memory(const struct chain_setup *setup)
{
    return network_memory(&setup->system, setup->algorithm) + kept_size(setup);
}

static void *create(const struct chain_setup *setup, struct error *error)
{
    struct network *network = network_create(&setup->system, setup->algorithm, error);
    if (!network)
        return NULL;
    struct graph_chain *chain = calloc(1, sizeof *chain + kept_size(setup));
    if (!chain) {
        error_set(error, ERROR_SYSTEM, NULL, "there is no memory for a copy of the spins");
        network_destroy(network);
        return NULL;
    }
    chain->network = network;
    chain->sums = site_sums_create(&setup->system);
    return chain;
}

static void destroy(void *state)
{
    struct graph_chain *chain = state;
    site_sums_destroy(chain->sums);
    network_destroy(chain->network);
    free(chain);
}

static void load(void *state, const uint8_t *spins)
{
    struct network *network = network_of(state);
    const uint32_t q = network->system->states[0], r = network->system->states[1];
    const uint8_t *tau = spins + spins_offset(network->system, FIELD_TAU);
    for (uint32_t site = 0; site < network->sites; site++)
        network->spins[site] = spin_of(spins_get(spins, q, site) % q, spins_get(tau, r, site) % r);
}

static void save(const void *state, uint8_t *spins)
{
    const struct network *network = network_of(state);
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        uint8_t *bytes = spins + spins_offset(network->system, field);
        for (uint32_t site = 0; site < network->sites; site++)
            spins_put(bytes, network->system->states[field], site,
                      spin_state(network->spins[site], field));
    }
}

static void propose(void *state, const struct sweep *proposal)
{
    struct graph_chain *chain = state;
    memcpy(chain->kept, chain->network->spins, chain->network->sites * sizeof *chain->kept);
    network_scale_moves(chain->network, proposal->scale);
    sweep(state, proposal);
}

static void revert(void *state)
{
    struct graph_chain *chain = state;
    memcpy(chain->network->spins, chain->kept, chain->network->sites * sizeof *chain->kept);
}

static double log_weight(const void *state)
{
    const struct network *network = network_of(state);
    double sum = system_is_in_field(network->system) ? ghost_log_weight(network) : 0;
    if (system_has_uniform_couplings(network->system))
        return sum + broken_log_weight(network->system->couplings, count_broken(network));
    for (size_t i = 0; i < network->bond_count; i++) {
        const struct bond bond = network->bonds[i];
        sum += network->log_weights[network_kind(network, i)]
                   .of[bond_state(network->spins[bond.a], network->spins[bond.b])];
    }
    return sum;
}

const struct path graph_path = {memory, NULL,    create, destroy, load,   save,
                                sweep,  measure, NULL,   propose, revert, log_weight};
