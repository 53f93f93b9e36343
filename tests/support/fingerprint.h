/* A short chain as one number. */
#pragma once

#include <math.h>
#include <stdlib.h>

#include "engine/model/spins.h"
#include "engine/update/chain.h"

/* A system, in few enough words for a table. An aspect of 0 stands for 1. */
struct sketch {
    int lattice;
    uint32_t size;
    uint32_t states[2];
    uint32_t aspect[MAX_DIMENSIONS];
    enum boundary boundaries[MAX_DIMENSIONS];
    bool is_disordered;
    bool is_in_field;
};

static inline struct system system_of(struct sketch sketch)
{
    struct system system = {.couplings = {{0.3125, 0.3125, 0.1875}},
                            {sketch.states[0], sketch.states[1]},
                            .geometry = geometry_of(&lattices[sketch.lattice], sketch.size)};
    for (uint32_t axis = 0; axis < lattices[sketch.lattice].dimensions; axis++) {
        system.geometry.aspect[axis] = sketch.aspect[axis] ? sketch.aspect[axis] : 1;
        system.geometry.boundaries[axis] = sketch.boundaries[axis];
    }
    geometry_resize(&system.geometry, sketch.size);
    if (sketch.is_disordered) {
        system.disorder = (struct disorder){true, .probability = 0.375};
        system.sets[1] = (struct couplings){{sketch.states[0] == 2 ? -0.5 : 0.5, 0.25, 0}};
        system.scale.temperature = 1;
    }
    if (sketch.is_in_field) {
        system.external = (struct external){true, {0.015625, sketch.states[1] > 1 ? -0.03125 : 0}};
        system.scale.temperature = 1;
    }
    return system;
}

/* A hash of a chain's measurements and its last spins. */
static inline uint64_t fingerprint(const struct algorithm *algorithm, struct system system,
                                   uint32_t stream, enum isa isa, uint32_t threads)
{
    struct chain_setup setup = {.system = system,
                                .algorithm = algorithm,
                                .stream = stream,
                                .seed = 1995,
                                .replica = 3,
                                .thermalization = algorithm_is_weighted(algorithm) ? 2000 : 4,
                                .isa = isa,
                                .threads = threads};
    if (system_is_disordered(&system))
        setup.layout = layout_of(&(struct layout_request){&system, .stream = stream});
    struct error error;
    struct chain *chain = chain_create(&setup, NULL, &error);
    uint64_t hash = 0;
    for (uint64_t sweep = 0; chain && sweep < setup.thermalization + 4; sweep++) {
        struct sample sample;
        chain_sweep(chain, &sample);
        for (int channel = 0; channel <= CHANNEL_FLIPS; channel++)
            hash = hash * 1000003 + (uint64_t)(int64_t)(sample.channel[channel] * 0x1p20);
        for (size_t i = 0; i < setup.layout.extra_channels; i++)
            hash = hash * 1000003 + (uint64_t)llround(sample.extra[i] * 0x1p10);
    }
    struct chain_state end;
    if (!chain || !chain_save(chain, &end, &error))
        abort();
    for (size_t i = 0; i < spins_size(&setup.system); i++)
        hash = hash * 1000003 + end.spins[i];
    free(end.spins);
    chain_destroy(chain);
    return hash;
}
