/* The local update for a ferromagnetic Potts model with many states, on a lattice. A sweep draws
 * each site anew given its neighbours, where Metropolis would propose a neighbour's state only once
 * in q times. The multicanonical chain alone uses it. */
#include <assert.h>
#include <math.h>

#include "engine/base/memory.h"
#include "engine/update/algorithm.h"
#include "engine/update/graph/network.h"

enum { MAX_DEGREE = 6 };

/* Every state weighs 1, and one that n neighbours have weighs f^n. The k-th of those neighbours,
 * from 0, answers for the part f^(k + 1) - f^k of that. */
struct bath {
    double parts[MAX_DEGREE];
    double states;
};

static ALWAYS_INLINE uint16_t draw_state(const struct bath *bath, const uint16_t *spins,
                                         const struct neighbour *neighbours, size_t degree,
                                         double uniform)
{
    uint32_t states[MAX_DEGREE + 1];
    double sums[MAX_DEGREE] = {0}, sum = 0;
#pragma GCC unroll 6
    for (size_t n = 0; n < degree; n++) {
        states[n] = spins[neighbours[n].site];
        size_t k = 0;
#pragma GCC unroll 6
        for (size_t earlier = 0; earlier < n; earlier++)
            k += states[earlier] == states[n];
        sums[n] = sum += bath->parts[k];
    }
    const double draw = uniform * (sum + bath->states);
    states[degree] = (uint32_t)MIN((int64_t)(draw - sum), (int64_t)bath->states - 1);
    size_t chosen = 0;
#pragma GCC unroll 6
    for (size_t n = 0; n < degree; n++)
        chosen += draw >= sums[n];
    return (uint16_t)states[chosen];
}

/* Every other site, so that an update need not wait for the one before. */
static void update_half(struct network *network, const struct bath *bath, uint32_t parity,
                        bool backwards, struct random_block *shared)
{
    struct random_block generator = *shared;
    const size_t *first_neighbour = network->first_neighbour;
    const size_t count = (network->sites + 1 - parity) / 2;
    uint16_t *spins = network->spins;
    for (size_t i = 0; i < count; i++) {
        const size_t site = 2 * (backwards ? count - 1 - i : i) + parity;
        const struct neighbour *neighbours = network->neighbours + first_neighbour[site];
        const size_t degree = first_neighbour[site + 1] - first_neighbour[site];
        const double uniform = random_uniform(&generator);
        assert(degree <= MAX_DEGREE);
        /* The usual degrees get code of their own, without a loop. */
        if (degree == 4)
            spins[site] = draw_state(bath, spins, neighbours, 4, uniform);
        else if (degree == 6)
            spins[site] = draw_state(bath, spins, neighbours, 6, uniform);
        else
            spins[site] = draw_state(bath, spins, neighbours, degree, uniform);
    }
    *shared = generator;
}

static void heat_bath_sweep(struct network *network, const struct sweep *sweep)
{
    const double *log_weight = network->log_weights->of;
    const double excess = expm1(sweep->scale * (log_weight[0] - log_weight[1]));
    struct bath bath = {{excess}, network->system->states[FIELD_SIGMA]};
    for (size_t k = 1; k < MAX_DEGREE; k++)
        bath.parts[k] = bath.parts[k - 1] * (1 + excess);
    struct random_block generator = stream_generator(&sweep->stream);
    update_half(network, &bath, sweep->backwards, sweep->backwards, &generator);
    update_half(network, &bath, !sweep->backwards, sweep->backwards, &generator);
}

const struct algorithm heat_bath_algorithm = {
    .name = "heat bath",
    .sweep = heat_bath_sweep,
};
