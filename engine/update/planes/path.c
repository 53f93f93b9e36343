/* The fast path: runs an algorithm's moves with a kernel, on one thread for each band. */
#include "engine/update/path.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "engine/base/memory.h"
#include "engine/model/disorder.h"
#include "engine/update/planes/census.h"

struct plane_chain {
    struct clusters clusters;
    struct plane_sums sums;
    void *memory; /* of both */
    const struct kernel *kernel;
    struct move moves[MAX_MOVES];
    struct bond_rule rules[MAX_MOVES];
    size_t rule_count;
    bool counts_bonds;
    uint64_t bond_counts[MAX_BANDS][3];
    uint64_t *kept;                  /* the spins before the latest proposal */
    int32_t *pulls[EXTERNAL_FIELDS]; /* only in an external field */
    struct team *team;
    struct stream stream; /* its step is the move in hand */
};

static uint32_t threads(const struct chain_setup *setup)
{
    return (uint32_t)clusters_band_count(system_sites(&setup->system), setup->threads);
}

static void lay_out(struct plane_chain *chain, const struct chain_setup *setup, struct arena *arena)
{
    chain->counts_bonds = setup->algorithm->channels & CHANNELS_OF(CHANNEL_BONDS);
    clusters_lay_out(&chain->clusters, &setup->system, threads(setup), chain->counts_bonds ? 2 : 1,
                     arena);
    if (layout_needs(&setup->layout) & NEEDS_CLUSTERS)
        clusters_lay_out_census(&chain->clusters, arena);
    plane_sums_lay_out(&chain->sums, &chain->clusters.spins, threads(setup), arena);
    const struct band *last = &chain->clusters.bands[chain->clusters.band_count - 1];
    for (size_t i = 0, taken = 0; i < EXTERNAL_FIELDS; i++)
        if (setup->system.external.of[i] != 0)
            chain->pulls[taken++] = arena_take(
                arena, last->first_run + last->end_site - last->first_site + 1, sizeof(int32_t));
    if (setup->proposer)
        chain->kept =
            arena_take(arena, spin_planes_words(&chain->clusters.spins), sizeof(uint64_t));
}

static uint64_t memory(const struct chain_setup *setup)
{
    struct plane_chain unused;
    struct arena arena = {0};
    lay_out(&unused, setup, &arena);
    return arena.used + CACHE_LINE;
}

/* Labels are looked up all over a large lattice, and small pages would miss the TLB. */
static void prefer_huge_pages(char *start, size_t size)
{
    const size_t huge = (size_t)2 << 20, skipped = -(uintptr_t)start % huge;
    if (size > 2 * huge)
        madvise(start + skipped, (size - skipped) / huge * huge, MADV_HUGEPAGE);
}

static void set_rules(struct plane_chain *chain, double scale)
{
    const struct system *system = chain->clusters.spins.system;
    const struct couplings couplings = couplings_scaled(system->couplings, scale);
    for (size_t i = 0; i < chain->rule_count; i++) {
        const struct move *move = &chain->moves[i];
        chain->rules[i] = (struct bond_rule){move->moving,
                                             move->held,
                                             move->follows_bonds ? &chain->clusters.bonds[0] : NULL,
                                             {move->odds(move, &couplings)}};
        if (system_is_disordered(system))
            chain->rules[i].odds[1] = move->odds(move, &system->sets[1]);
    }
}

static void *create(const struct chain_setup *setup, struct error *error)
{
    const size_t size = memory(setup);
    char *start = calloc(size, 1);
    if (!start) {
        error_set(error, ERROR_SYSTEM, NULL, "there is no memory for a lattice of %zu sites",
                  (size_t)system_sites(&setup->system));
        return NULL;
    }
    prefer_huge_pages(start, size);
    struct plane_chain *chain = allocate(1, sizeof *chain);
    chain->memory = start;
    lay_out(chain, setup, &(struct arena){.base = start + (-(uintptr_t)start % CACHE_LINE)});
    if (system_is_disordered(&setup->system))
        chain->sums.second_bonds =
            disorder_mark_planes(&setup->system, &chain->clusters.spins.grid);
    chain->kernel = kernel_for(setup->isa);
    chain->team = team_create(chain->clusters.band_count);
    chain->rule_count = setup->algorithm->plan(&setup->system, chain->moves);
    set_rules(chain, 1);
    return chain;
}

static void destroy(void *state)
{
    struct plane_chain *chain = state;
    team_destroy(chain->team);
    plane_sums_release(&chain->sums);
    free(chain->memory);
    free(chain);
}

static void load(void *state, const uint8_t *spins)
{
    struct plane_chain *chain = state;
    spin_planes_load(&chain->clusters.spins, spins);
}

static void save(const void *state, uint8_t *spins)
{
    const struct plane_chain *chain = state;
    spin_planes_save(&chain->clusters.spins, spins);
}

static const struct bond_rule *present_rule(const struct plane_chain *chain)
{
    return &chain->rules[chain->stream.step];
}

static const struct bond_planes *present_bonds(const struct plane_chain *chain)
{
    return &chain->clusters.bonds[present_rule(chain)->given != NULL];
}

static void draw_share(void *state, size_t member)
{
    struct plane_chain *chain = state;
    const size_t tiles = (chain->clusters.spins.grid.words + TILE_WORDS - 1) / TILE_WORDS,
                 shares = chain->clusters.band_count;
    chain->kernel->draw(&chain->clusters, present_rule(chain), &chain->stream, present_bonds(chain),
                        member * tiles / shares, (member + 1) * tiles / shares);
}

static void label_band(void *state, size_t member)
{
    struct plane_chain *chain = state;
    chain->kernel->label(&chain->clusters, &chain->clusters.bands[member], present_bonds(chain));
}

static void flip_band(void *state, size_t member)
{
    struct plane_chain *chain = state;
    chain->kernel->flip(&chain->clusters, &chain->clusters.bands[member], present_rule(chain));
}

static void count_share(void *state, size_t member)
{
    struct plane_chain *chain = state;
    chain->kernel->count(&chain->sums, member);
    if (chain->counts_bonds)
        chain->kernel->count_bonds(&chain->clusters, &chain->clusters.bands[member],
                                   chain->bond_counts[member]);
}

static void sweep(void *state, const struct sweep *sweep)
{
    struct plane_chain *chain = state;
    struct clusters *clusters = &chain->clusters;
    chain->stream = sweep->stream;
    for (size_t i = 0; i < chain->rule_count; i++) {
        chain->stream.step = (uint32_t)(sweep->backwards ? chain->rule_count - 1 - i : i);
        clusters->leaves_wraps = sweep->census && chain->stream.step < CENSUS_MOVES;
        team_run(chain->team, draw_share, chain);
        clusters_cut_runs(clusters);
        team_run(chain->team, label_band, chain);
        if (clusters->band_count > 1)
            chain->kernel->join(clusters, present_bonds(chain));
        if (sweep->census && clusters->leaves_wraps)
            sweep->census[present_rule(chain)->moving] = clusters_census(
                clusters, chain->kernel, chain->team, present_rule(chain), present_bonds(chain));
        struct ghost ghost;
        if (chain->pulls[0] && ghost_prepare(&ghost, clusters->spins.system,
                                             &chain->moves[chain->stream.step], sweep->scale))
            chain->kernel->choose(clusters, &ghost, chain->pulls, &chain->stream);
        team_run(chain->team, flip_band, chain);
        for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
            if (field != present_rule(chain)->held)
                spin_planes_wrap(&clusters->spins, field);
    }
}

static void measure(void *state, struct sample *out)
{
    struct plane_chain *chain = state;
    team_run(chain->team, count_share, chain);
    plane_sums_measure(&chain->sums, out);
    for (size_t band = 0; chain->counts_bonds && band < chain->clusters.band_count; band++)
        for (size_t i = 0; i < LENGTH(chain->bond_counts[band]); i++)
            out->channel[CHANNEL_BONDS + i] += (double)chain->bond_counts[band][i];
}

static const struct spin_planes *planes(const void *state)
{
    return &((const struct plane_chain *)state)->clusters.spins;
}

static void propose(void *state, const struct sweep *proposal)
{
    struct plane_chain *chain = state;
    spin_planes_keep(&chain->clusters.spins, chain->kept);
    set_rules(chain, proposal->scale);
    sweep(state, proposal);
}

static void revert(void *state)
{
    struct plane_chain *chain = state;
    spin_planes_restore(&chain->clusters.spins, chain->kept);
}

static double log_weight(const void *state)
{
    const struct plane_chain *chain = state;
    const struct spin_planes *spins = &chain->clusters.spins;
    return broken_log_weight(spins->system->couplings, chain->kernel->count_broken(spins)) +
           (chain->pulls[0] ? chain->kernel->ghost_log_weight(spins) : 0);
}

const struct path plane_path = {memory, threads, create, destroy, load,   save,
                                sweep,  measure, planes, propose, revert, log_weight};
