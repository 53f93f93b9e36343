/* What a cluster move on planes of bits works with (see grid.h for planes).
 *
 * A run is a stretch of a row joined by bonds. Runs are numbered in the order of their first
 * sites, and clusters are trees of runs, each rooted at its first. Every site is dealt a random
 * coin, and a cluster takes that of its first site, so the result does not depend on how the trees
 * were built. */
#pragma once

#include "engine/model/spin_planes.h"

enum {
    TILE_WORDS = 512, /* a tile has its own random generators; part of the stream's definition */
    MAX_BANDS = 64,
};

/* A large lattice's labels come from memory. They are fetched a page ahead, since the processor's
 * own prefetching stops at the end of each. */
enum { LINE_RUNS = 16 /* in a cache line */, PREFETCH_RUNS = 1024 };

struct bond_planes {
    uint64_t *to[MAX_DIRECTIONS];
};

/* The sites that one thread labels and flips. A band starts at a block's first site, which may be
 * anywhere in a row, and a run always starts there. */
struct band {
    size_t first_site, end_site;
    size_t first_word, end_word;
    uint32_t first_run, end_run; /* bands leave gaps between their runs' numbers */
};

struct clusters {
    struct spin_planes spins;
    size_t band_count;
    struct band bands[MAX_BANDS];

    struct bond_planes bonds[2]; /* the second only for an algorithm that keeps two sets */

    /* For a field with two states, a set coin flips the cluster. For one with more, the coins are
     * the binary digits of its new state. */
    uint64_t *coins[MAX_FIELD_PLANES];

    uint64_t *run_starts;
    uint32_t
        *runs_before; /* for each word, the number of the first run that starts there or later */
    uint32_t *word_of_run; /* entry i is the word in which run 64 i starts */
    uint32_t *parent;      /* for each run, itself or an earlier run of its cluster */
    uint8_t *run_coins;    /* for each run, bit i from coins[i] */

    /* Only for a census (see census.h), which joins the bonds that wrap around the lattice itself:
     * `leaves_wraps` makes labelling and joining leave them out. */
    uint32_t *run_sizes;
    bool leaves_wraps;
};

/* How many of so many threads a lattice with so many sites can keep busy. */
size_t clusters_band_count(size_t sites, size_t threads);

/* The system must outlive it. `bands` is at least 1, and at most MAX_BANDS or the number of blocks
 * in a plane. All spins start in state 0. */
void clusters_lay_out(struct clusters *clusters, const struct system *system, size_t bands,
                      size_t bond_sets, struct arena *arena);

/* Adds the room that a census needs. */
void clusters_lay_out_census(struct clusters *clusters, struct arena *arena);

/* Starts a run at each band's first site. Call it between drawing the bonds and labelling. */
void clusters_cut_runs(struct clusters *clusters);

/* Once a site's band is labelled, the number of its run. */
static inline uint32_t run_of_site(const struct clusters *clusters, size_t site)
{
    const size_t word = site / WORD_BITS;
    const uint64_t so_far = clusters->run_starts[word] << (WORD_BITS - 1 - site % WORD_BITS);
    return clusters->runs_before[word] + count_bits(so_far) - 1;
}

/* Fills word_of_run for a labelled band. Only a lattice of several bands needs it. */
void clusters_index_runs(struct clusters *clusters, const struct band *band);

/* The first site of a run in an indexed band. */
static inline size_t site_of_run(const struct clusters *clusters, uint32_t run)
{
    size_t word = clusters->word_of_run[run / WORD_BITS];
    while (clusters->runs_before[word] + count_bits(clusters->run_starts[word]) <= run)
        word++;
    return word * WORD_BITS +
           place_of_bit(clusters->run_starts[word], run - clusters->runs_before[word]);
}
