#include "engine/update/planes/clusters.h"

#include <assert.h>

#include "engine/base/memory.h"

enum {
    RUN_SLACK = 256,          /* vector stores may write this many entries past the last run */
    MIN_BAND_SITES = 1 << 16, /* a smaller band costs more in waiting than it saves */
};

size_t clusters_band_count(size_t sites, size_t threads)
{
    return MAX(MIN(MIN(threads, MAX_BANDS), sites / MIN_BAND_SITES), 1);
}

static void lay_out_bands(struct clusters *clusters, size_t count)
{
    const struct grid *grid = &clusters->spins.grid;
    const size_t blocks = grid->words / BLOCK_WORDS;
    assert(count >= 1 && count <= MIN(blocks, MAX_BANDS));
    clusters->band_count = count;
    for (size_t i = 0; i < count; i++) {
        struct band *band = &clusters->bands[i];
        band->first_site = i * blocks / count * BLOCK_SITES;
        band->end_site = MIN((i + 1) * blocks / count * BLOCK_SITES, grid->sites);
        band->first_word = band->first_site / WORD_BITS;
        band->end_word = round_up(band->end_site, WORD_BITS) / WORD_BITS;
        band->first_run = (uint32_t)(band->first_site + (i + 1) * RUN_SLACK);
    }
}

static size_t run_capacity(const struct clusters *clusters)
{
    return clusters->spins.grid.sites + (clusters->band_count + 1) * RUN_SLACK;
}

void clusters_lay_out(struct clusters *clusters, const struct system *system, size_t bands,
                      size_t bond_sets, struct arena *arena)
{
    *clusters = (struct clusters){0};
    spin_planes_lay_out(&clusters->spins, system, arena);
    lay_out_bands(clusters, bands);
    const struct grid *grid = &clusters->spins.grid;
    const struct field_planes *fields = clusters->spins.fields;
    for (size_t set = 0; set < bond_sets; set++)
        for (size_t i = 0; i < grid->direction_count; i++)
            clusters->bonds[set].to[i] = grid_take_plane(grid, arena);
    for (size_t i = 0; i < MAX(fields[FIELD_SIGMA].count, fields[FIELD_TAU].count); i++)
        clusters->coins[i] = grid_take_plane(grid, arena);
    clusters->run_starts = grid_take_plane(grid, arena);
    const size_t runs = run_capacity(clusters);
    clusters->runs_before = arena_take(arena, grid->words, sizeof(uint32_t));
    clusters->word_of_run = arena_take(arena, runs / WORD_BITS, sizeof(uint32_t));
    clusters->parent = arena_take(arena, runs, sizeof(uint32_t));
    clusters->run_coins = arena_take(arena, runs, sizeof(uint8_t));
}

void clusters_lay_out_census(struct clusters *clusters, struct arena *arena)
{
    clusters->run_sizes = arena_take(arena, run_capacity(clusters), sizeof(uint32_t));
}

void clusters_cut_runs(struct clusters *clusters)
{
    for (size_t i = 1; i < clusters->band_count; i++)
        clusters->run_starts[clusters->bands[i].first_word] |= 1;
}

void clusters_index_runs(struct clusters *clusters, const struct band *band)
{
    /* A word has 64 runs at most, so no entry is passed over, and the last to write one
     * is right. */
    for (size_t word = band->first_word; word < band->end_word; word++)
        clusters->word_of_run[round_up(clusters->runs_before[word], WORD_BITS) / WORD_BITS] =
            (uint32_t)word;
}
