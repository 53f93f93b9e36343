/* One Markov chain: the spins of one replica, and the sweeps that move and measure them.
 *
 * A chain chooses a path (path.h), which holds the spins and runs the algorithm on them. Its state
 * can be saved between any two sweeps, and a chain that is created from that state goes on with the
 * same bits. A chain is used by one thread at a time. */
#pragma once

#include "engine/measure/layout.h"
#include "engine/update/algorithm.h"
#include "engine/update/isa.h"

struct chain_setup {
    struct system system;
    const struct algorithm *algorithm; /* its check must have passed */
    uint32_t stream;                   /* its version; see stream.h */
    struct layout layout;              /* all zeros measures no extras */
    uint64_t seed;
    uint32_t replica;
    uint64_t thermalization;
    bool ordered_start;

    /* The algorithm whose sweeps a multicanonical chain proposes. Only a benchmark chooses it. */
    const struct algorithm *proposer;

    /* These change the speed and nothing else. */
    enum isa isa;
    uint32_t threads;
};

/* All that a chain needs to go on. */
struct chain_state {
    uint64_t sweeps; /* done, thermalization included */
    struct tuning tuning;
    uint8_t *spins; /* spins_size bytes */
};

struct chain;

/* Continues from `state`, or starts afresh if it is NULL. The setup's graph must outlive the
 * chain. */
struct chain *chain_create(const struct chain_setup *setup, const struct chain_state *state,
                           struct error *error);
void chain_destroy(struct chain *chain);

/* The most bytes that such a chain allocates. */
uint64_t chain_memory(const struct chain_setup *setup);

/* How many threads such a chain keeps busy: fewer than were asked for, if it cannot use them. */
uint32_t chain_threads(const struct chain_setup *setup);

/* One sweep, and then a measurement unless `out` is NULL. The sample's extras belong to the chain,
 * and last until its next sweep. Between the measurements of algorithm_measuring_interval, the
 * sample is not filled. */
void chain_sweep(struct chain *chain, struct sample *out);

/* Writes the bytes of spins.h, which must start as zeros. */
void chain_copy_spins(const struct chain *chain, uint8_t *out);

/* The caller frees out->spins. */
bool chain_save(const struct chain *chain, struct chain_state *out, struct error *error);
