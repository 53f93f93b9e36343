/* The fast path: runs an algorithm's moves with a kernel. */
#include "engine/update/path.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/update/square/kernel.h"

struct square_chain {
    struct square square;
    const struct kernel *kernel;
    struct bond_rule rules[MAX_MOVES];
    size_t rule_count;
    bool keeps_both_bond_sets;
};

static uint64_t memory(const struct chain_setup *setup)
{
    return square_memory(setup->system.size);
}

static void *create(const struct chain_setup *setup, struct error *error)
{
    struct square_chain *chain = allocate(1, sizeof *chain);
    if (!square_create(&chain->square, setup->system.size, error)) {
        free(chain);
        return NULL;
    }
    chain->kernel = kernel_for(setup->isa);
    struct move moves[MAX_MOVES];
    chain->rule_count = setup->algorithm->plan(&setup->system, moves);
    for (size_t i = 0; i < chain->rule_count; i++) {
        const struct move *move = &moves[i];
        chain->rules[i] = (struct bond_rule){move->moving, move->held,
                                             move->follows_bonds ? &chain->square.bonds[0] : NULL,
                                             move->odds(move, &setup->system.couplings)};
        chain->keeps_both_bond_sets |= move->follows_bonds;
    }
    return chain;
}

static void destroy(void *state)
{
    struct square_chain *chain = state;
    square_destroy(&chain->square);
    free(chain);
}

static void load(void *state, const uint8_t *spins)
{
    struct square *square = &((struct square_chain *)state)->square;
    for (int field = FIELD_SIGMA; field <= FIELD_TAU; field++)
        for (size_t i = 0; i * 8 < square->sites; i++)
            square->spins[field][i / 8] |= (uint64_t)*spins++ << i % 8 * 8;
    square_spins_changed(square);
}

static void save(const void *state, uint8_t *spins)
{
    const struct square *square = &((const struct square_chain *)state)->square;
    for (int field = FIELD_SIGMA; field <= FIELD_TAU; field++)
        for (size_t i = 0; i * 8 < square->sites; i++)
            *spins++ = (uint8_t)(square->spins[field][i / 8] >> i % 8 * 8);
}

static void sweep(void *state, const struct sweep *sweep)
{
    struct square_chain *chain = state;
    struct square *square = &chain->square;
    for (struct stream stream = sweep->stream; stream.step < chain->rule_count; stream.step++) {
        const struct bond_rule *rule = &chain->rules[stream.step];
        const struct bond_planes *bonds = &square->bonds[rule->given != NULL];
        chain->kernel->draw(square, rule, &stream, bonds);
        chain->kernel->label(square, bonds);
        chain->kernel->flip(square, rule->held);
    }
}

static void measure(void *state, struct sample *out)
{
    struct square_chain *chain = state;
    chain->kernel->measure(&chain->square, out);
    if (chain->keeps_both_bond_sets)
        chain->kernel->count_bonds(&chain->square, out);
}

const struct path square_path = {memory, create, destroy, load, save, sweep, measure};
