#include "engine/update/chain.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/model/spins.h"
#include "engine/update/extras.h"
#include "engine/update/multicanonical/sweep.h"

struct chain {
    struct chain_setup setup; /* as its path sees it; see path_setup */
    uint64_t interval;        /* of sweeps between two measurements */
    struct walker walker;     /* of a multicanonical chain */
    const struct path *path;
    void *state; /* the path's */
    uint64_t sweeps;
    struct tuning tuning;
    struct extras *extras; /* NULL unless the layout has any */
};

/* A move on planes has a fixed cost for each binary digit of the spins, which only a lattice with
 * more sites than this earns back. The tests build a program with 0 here, so that they can hold the
 * fast path against enumeration. */
#ifndef FAST_SITES_PER_DIGIT
#define FAST_SITES_PER_DIGIT 24
#endif

/* A multicanonical chain's path runs the algorithm whose sweeps it proposes. */
static struct chain_setup path_setup(const struct chain_setup *setup)
{
    struct chain_setup own = *setup;
    if (algorithm_is_weighted(setup->algorithm)) {
        own.algorithm = own.proposer =
            own.proposer ? own.proposer : multicanonical_proposer(&setup->system);
        own.ordered_start = true; /* the survey of learning.h starts there */
    }
    return own;
}

/* The two paths draw different bits, so this choice is part of the stream's definition. */
static const struct path *path_for(const struct chain_setup *setup)
{
    const struct system *system = &setup->system;
    const struct geometry *geometry = &system->geometry;
    if (!geometry->lattice || setup->algorithm->sweep)
        return &graph_path;
    if (geometry->lattice == &lattices[LATTICE_SQUARE] && geometry_is_periodic(geometry) &&
        !geometry_has_aspect(geometry) && system_is_ising(system))
        return &plane_path;
    const size_t digits = spins_digits(MAX(system->states[0], system->states[1]));
    return setup->stream > FIRST_STREAM && system_sites(system) > FAST_SITES_PER_DIGIT * digits
               ? &plane_path
               : &graph_path;
}

static uint8_t *allocate_spins(const struct system *system, struct error *error)
{
    uint8_t *spins = calloc(MAX(spins_size(system), 1), 1);
    if (!spins)
        error_set(error, ERROR_SYSTEM, NULL, "there is no memory for a copy of the spins");
    return spins;
}

static bool start_at_random(struct chain *chain, struct error *error)
{
    const struct system *system = &chain->setup.system;
    uint8_t *spins = allocate_spins(system, error);
    if (!spins)
        return false;
    struct stream stream = {.seed = chain->setup.seed, .replica = chain->setup.replica};
    struct random_block generator = stream_generator(&stream);
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        uint8_t *bytes = spins + spins_offset(system, field);
        uint32_t values = system->states[field] == 2 ? 256 : system->states[field];
        for (size_t i = 0, size = spins_field_size(system, field); i < size; i++)
            bytes[i] = (uint8_t)random_below(&generator, values);
    }
    chain->path->load(chain->state, spins);
    free(spins);
    return true;
}

struct chain *chain_create(const struct chain_setup *setup, const struct chain_state *state,
                           struct error *error)
{
    struct chain *chain = allocate(1, sizeof *chain);
    chain->interval = algorithm_measuring_interval(setup->algorithm, &setup->system);
    chain->setup = path_setup(setup);
    chain->setup.system.disorder.seed = setup->seed;
    chain->setup.system.disorder.realization = setup->replica;
    chain->path = path_for(&chain->setup);
    chain->state = chain->path->create(&chain->setup, error);
    if (!chain->state) {
        free(chain);
        return NULL;
    }
    if (setup->layout.extra_channels > 0) {
        chain->extras = extras_create(&chain->setup, chain->path, error);
        if (!chain->extras) {
            chain_destroy(chain);
            return NULL;
        }
    }
    if (state) {
        chain->sweeps = state->sweeps;
        chain->tuning = state->tuning;
        chain->path->load(chain->state, state->spins);
    } else if (!chain->setup.ordered_start && !start_at_random(chain, error)) {
        chain_destroy(chain);
        return NULL;
    }
    if (chain->setup.proposer)
        chain->walker = walker_of(chain->path, chain->state, &setup->system);
    return chain;
}

void chain_destroy(struct chain *chain)
{
    chain->path->destroy(chain->state);
    extras_destroy(chain->extras);
    free(chain);
}

uint64_t chain_memory(const struct chain_setup *setup)
{
    const struct chain_setup own = path_setup(setup);
    const struct path *path = path_for(&own);
    return path->memory(&own) + extras_memory(&own, path) + spins_size(&setup->system);
}

uint32_t chain_threads(const struct chain_setup *setup)
{
    const struct chain_setup own = path_setup(setup);
    const struct path *path = path_for(&own);
    return path->threads ? path->threads(&own) : 1;
}

void chain_sweep(struct chain *chain, struct sample *out)
{
    struct sample unmeasured, *sample = out ? out : &unmeasured;
    *sample = (struct sample){0};
    struct sweep sweep = {
        .stream = {.seed = chain->setup.seed,
                   .replica = chain->setup.replica,
                   .sweep = ++chain->sweeps},
        .thermalization = chain->setup.thermalization,
        .tuning = &chain->tuning,
        .sample = sample,
        .census = out && chain->extras ? extras_census(chain->extras) : NULL,
        .scale = 1,
    };
    if (chain->setup.proposer)
        multicanonical_sweep(&chain->walker, &sweep);
    else
        chain->path->sweep(chain->state, &sweep);
    if (out &&
        (chain->interval == 1 || (chain->sweeps - sweep.thermalization) % chain->interval == 0))
        chain->path->measure(chain->state, out);
    if (out && chain->extras)
        extras_measure(chain->extras, chain->state, out);
}

void chain_copy_spins(const struct chain *chain, uint8_t *out)
{
    chain->path->save(chain->state, out);
}

bool chain_save(const struct chain *chain, struct chain_state *out, struct error *error)
{
    *out = (struct chain_state){chain->sweeps, chain->tuning,
                                allocate_spins(&chain->setup.system, error)};
    if (out->spins)
        chain_copy_spins(chain, out->spins);
    return out->spins != NULL;
}
