/* The fast path: runs an algorithm's moves with a kernel, on one thread for each band. */
#include "engine/update/path.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/update/square/kernel.h"
#include "engine/update/square/seams.h"
#include "engine/update/team.h"

struct square_chain {
    struct square square;
    const struct kernel *kernel;
    struct bond_rule rules[MAX_MOVES];
    size_t rule_count;
    bool keeps_both_bond_sets;
    struct team *team;
    struct stream stream; /* its step is the move in hand */
};

static uint64_t memory(const struct chain_setup *setup)
{
    return square_memory(setup->system.size, setup->threads);
}

static uint32_t threads(const struct chain_setup *setup)
{
    return (uint32_t)square_band_count(setup->system.size, setup->threads);
}

static void *create(const struct chain_setup *setup, struct error *error)
{
    struct square_chain *chain = allocate(1, sizeof *chain);
    if (!square_create(&chain->square, setup->system.size, setup->threads, error)) {
        free(chain);
        return NULL;
    }
    chain->kernel = kernel_for(setup->isa);
    chain->team = team_create(chain->square.band_count);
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
    team_destroy(chain->team);
    square_destroy(&chain->square);
    free(chain);
}

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "planes are copied as the bytes of spins.h");

static void load(void *state, const uint8_t *spins)
{
    struct square *square = &((struct square_chain *)state)->square;
    const size_t size = (square->sites + 7) / 8;
    for (int field = FIELD_SIGMA; field <= FIELD_TAU; field++, spins += size)
        memcpy(square->spins[field], spins, size);
    square_spins_changed(square);
}

static void save(const void *state, uint8_t *spins)
{
    const struct square *square = &((const struct square_chain *)state)->square;
    const size_t size = (square->sites + 7) / 8;
    for (int field = FIELD_SIGMA; field <= FIELD_TAU; field++, spins += size)
        memcpy(spins, square->spins[field], size);
}

static const struct bond_rule *present_rule(const struct square_chain *chain)
{
    return &chain->rules[chain->stream.step];
}

static const struct bond_planes *present_bonds(const struct square_chain *chain)
{
    return &chain->square.bonds[present_rule(chain)->given != NULL];
}

static void draw_share(void *state, size_t member)
{
    struct square_chain *chain = state;
    const size_t tiles = (chain->square.words + TILE_WORDS - 1) / TILE_WORDS,
                 shares = chain->square.band_count;
    chain->kernel->draw(&chain->square, present_rule(chain), &chain->stream, present_bonds(chain),
                        member * tiles / shares, (member + 1) * tiles / shares);
}

static void label_band(void *state, size_t member)
{
    struct square_chain *chain = state;
    chain->kernel->label(&chain->square, &chain->square.bands[member], present_bonds(chain));
}

static void flip_band(void *state, size_t member)
{
    struct square_chain *chain = state;
    chain->kernel->flip(&chain->square, &chain->square.bands[member], present_rule(chain)->held);
}

static void count_band(void *state, size_t member)
{
    struct square_chain *chain = state;
    chain->kernel->count(&chain->square, &chain->square.bands[member], chain->keeps_both_bond_sets);
}

static void sweep(void *state, const struct sweep *sweep)
{
    struct square_chain *chain = state;
    struct square *square = &chain->square;
    for (chain->stream = sweep->stream; chain->stream.step < chain->rule_count;
         chain->stream.step++) {
        team_run(chain->team, draw_share, chain);
        team_run(chain->team, label_band, chain);
        if (square->band_count > 1)
            seams_join(square, present_bonds(chain)->to[UP]);
        team_run(chain->team, flip_band, chain);
        for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
            if (field != present_rule(chain)->held)
                square_wrap(square, square->spins[field]);
    }
}

static void measure(void *state, struct sample *out)
{
    struct square_chain *chain = state;
    team_run(chain->team, count_band, chain);
    chain->kernel->measure(&chain->square, out);
}

const struct path square_path = {memory, threads, create, destroy, load, save, sweep, measure};
