/* A way to hold spins and update them. The fast path takes lists of moves on a lattice, in planes
 * of bits. The general path takes any algorithm on any graph, site by site. */
#pragma once

#include "engine/update/chain.h"

struct path {
    uint64_t (*memory)(const struct chain_setup *setup);
    uint32_t (*threads)(const struct chain_setup *setup); /* NULL for one */
    void *(*create)(const struct chain_setup *setup, struct error *error);
    void (*destroy)(void *state);

    /* The bytes are those of spins.h. Before either, every spin is in state 0. */
    void (*load)(void *state, const uint8_t *spins);
    void (*save)(const void *state, uint8_t *spins);

    void (*sweep)(void *state, const struct sweep *sweep);
    void (*measure)(void *state, struct sample *out);

    /* The spins as they stand. NULL for a path that does not hold them in planes. */
    const struct spin_planes *(*planes)(const void *state);

    /* For a setup with a proposer. A proposal is a sweep with its own scale and direction, which
     * can be taken back. The logarithm of the spins' weight is that at a scale of 1, plus some
     * constant. */
    void (*propose)(void *state, const struct sweep *sweep);
    void (*revert)(void *state);
    double (*log_weight)(const void *state);
};

extern const struct path plane_path, graph_path;
