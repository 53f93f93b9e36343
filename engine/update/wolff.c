/* The single-cluster algorithm of Wiseman and Domany: each step grows and flips one cluster of one
 * of the two embedding moves, chosen at random (footnote 15).
 *
 * Measuring after a fixed number of flipped spins would favour the states that follow large
 * clusters. So only the first half of thermalization counts spins. It learns how many clusters
 * flip each spin once on average, and every later sweep has that number of clusters. */
#include <math.h>

#include "engine/base/memory.h"
#include "engine/model/external.h"
#include "engine/update/algorithm.h"
#include "engine/update/graph/ghost.h"

/* Returns the cluster's size. One that meets the ghost stays, and counts as far as it has grown. */
static ALWAYS_INLINE uint32_t grow_and_flip(struct network *network, bool in_field,
                                            struct random_block *shared)
{
    struct random_block generator = *shared;
    const size_t move = random_below(&generator, (uint32_t)network->move_count);
    const struct thresholds *thresholds = network->thresholds[move];
    const struct neighbour *neighbours = network->neighbours;
    const size_t *first_neighbour = network->first_neighbour;
    uint16_t *spins = network->spins;
    uint32_t *cluster = network->scratch, *joined = network->marks, size = 1;

    cluster[0] = random_below(&generator, network->sites);
    joined[cluster[0]] = true;
    const struct spin_turn turn = network_turn(network, move);
    struct ghost_trial trial =
        in_field ? ghost_trial_draw(turn, &generator) : (struct ghost_trial){0};
    for (uint32_t next = 0; next < size; next++) {
        const uint32_t site = cluster[next];
        if (in_field && ghost_trial_binds(&trial, network, spins[site])) {
            trial.amount = 0;
            break;
        }
        for (size_t i = first_neighbour[site], end = first_neighbour[site + 1]; i < end; i++) {
            const uint32_t other = neighbours[i].site;
            uint64_t threshold =
                thresholds[neighbours[i].kind].of[0][bond_state(spins[site], spins[other])];
            uint32_t joins = (random_next(&generator) < threshold) & !joined[other];
            joined[other] |= joins;
            cluster[size] = other;
            size += joins;
        }
    }

    const uint32_t amount = in_field ? trial.amount : 1 + random_below(&generator, turn.states - 1);
    for (uint32_t i = 0; i < size; i++) {
        spins[cluster[i]] = spin_turned(spins[cluster[i]], turn, amount);
        joined[cluster[i]] = false;
    }
    *shared = generator;
    return size;
}

static uint32_t flip_cluster(struct network *network, bool in_field, struct random_block *shared)
{
    return in_field ? grow_and_flip(network, true, shared) : grow_and_flip(network, false, shared);
}

static void wolff_sweep(struct network *network, const struct sweep *sweep)
{
    struct random_block generator = stream_generator(&sweep->stream);
    struct tuning *tuning = sweep->tuning;
    const uint64_t spin_count = network->sites * network->move_count, time = sweep->stream.sweep;
    const bool in_field = external_acts(network->system);
    uint64_t flips = 0;
    if (time <= sweep->thermalization / 2) {
        if (time <= sweep->thermalization / 4)
            tuning->clusters = tuning->flips = 0;
        for (; flips < spin_count; tuning->clusters++)
            flips += flip_cluster(network, in_field, &generator);
        tuning->flips += flips;
    } else {
        /* The number need not be whole: sweeps round it up and down in a fixed pattern. */
        double rate = (double)spin_count * (double)tuning->clusters / (double)tuning->flips;
        double part = rate - floor(rate);
        double extra = floor(part * (double)time) - floor(part * (double)(time - 1));
        for (uint64_t left = (uint64_t)(floor(rate) + extra); left > 0; left--)
            flips += flip_cluster(network, in_field, &generator);
    }
    sweep->sample->channel[CHANNEL_FLIPS] = (double)flips;
}

const struct algorithm wolff_algorithm = {
    .name = "wolff",
    .channels = 1U << CHANNEL_FLIPS,
    .min_thermalization = 100,
    .uses_clusters = true,
    .check = embedding_check,
    .plan = embedding_plan,
    .sweep = wolff_sweep,
};
