/* Two Ising fields on the periodic square lattice, one bit to a spin.
 *
 * A plane holds one bit for each site. Site (x, y) is bit y * L + x, with no gap between rows, so
 * small and odd lattices fill their words as well as any other. Planes have margins on both
 * sides: shifted reads never need a bounds check. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/base/error.h"
#include "engine/measure/sample.h"

enum {
    WORD_BITS = 64,
    BLOCK_WORDS = 8,  /* a plane is a whole number of blocks */
    TILE_WORDS = 512, /* a tile has its own random generators; part of the stream's definition */
    MAX_BANDS = 64,
    TWIDDLE_BITS = 30, /* cosines and sines are fixed-point, so that their sums are exact */
};

/* A large lattice's labels come from memory. They are fetched a page ahead, since the processor's
 * own prefetching stops at the end of each. */
enum { LINE_RUNS = 16 /* in a cache line */, PREFETCH_RUNS = 1024 };

/* The bonds from each site to (x - 1, y) and to (x, y - 1). */
enum direction { LEFT, UP, DIRECTIONS };

struct bond_planes {
    uint64_t *to[DIRECTIONS];
};

/* Counts over a band, of spins of -1 and of bonds. */
struct census {
    uint64_t broken[SPIN_FIELDS]; /* bonds whose spins differ */
    uint32_t even[SPIN_FIELDS];   /* on sites with x + y even */
    int32_t *columns[SPIN_FIELDS];
    uint64_t occupied[3]; /* in the first set of bonds, the second, and both */
};

/* The rows that one thread works on. A band starts at a block's first site. */
struct band {
    size_t first_site, end_site;
    size_t first_word, end_word;
    uint32_t first_run;    /* bands leave gaps between their runs' numbers */
    uint32_t *runs_before; /* by the lattice's word: the number of the first run from there on */
    struct census census;
};

struct square {
    size_t size;
    size_t sites;
    size_t words; /* in a plane, margins aside */
    size_t band_count;
    struct band bands[MAX_BANDS];

    /* A set bit is a spin of -1. The margin before a plane repeats its last row. */
    uint64_t *spins[SPIN_FIELDS];
    uint64_t *row_starts; /* the sites with x = 0 */
    uint64_t *in_lattice; /* every site; clear in the last block's padding */

    /* Scratch space of one cluster update. A run is a stretch of a row joined by bonds; runs are
     * numbered in the order of their first sites. */
    struct bond_planes bonds[2];
    uint64_t *coins;
    uint64_t *run_starts;
    uint32_t *parent; /* for each run, itself or an earlier run of its cluster */
    uint8_t *flipped; /* for each run, in the top bit */
    uint32_t *hooked; /* for seams_join */

    /* Scratch space of one measurement. */
    int32_t *row_counts[SPIN_FIELDS];
    int32_t *cosine;
    int32_t *sine;

    void *memory;
};

/* How many of so many threads a lattice of this size can keep busy. */
size_t square_band_count(size_t size, size_t threads);

/* All spins start at +1. */
bool square_create(struct square *square, size_t size, size_t threads, struct error *error);
void square_destroy(struct square *square);
uint64_t square_memory(size_t size, size_t threads);

/* Call after changing sigma and tau directly. Clears the padding, and derives the rest. */
void square_spins_changed(struct square *square);

/* Copies the last row of a plane into the margin above the first. */
void square_wrap(const struct square *square, uint64_t *plane);

/* The 64 bits from `position` on. The position may be in a margin, and so negative. */
static inline uint64_t bits_at(const uint64_t *plane, ptrdiff_t position)
{
    const uint64_t *word = plane + (position >> 6);
    unsigned shift = (unsigned)position & 63;
    return word[0] >> shift | word[1] << 1 << (63 - shift);
}

/* low_bits(3) is 0b111; any count from 64 gives all ones. */
static inline uint64_t low_bits(size_t count)
{
    return count >= WORD_BITS ? UINT64_MAX : (UINT64_C(1) << count) - 1;
}

static inline uint32_t count_bits(uint64_t word)
{
    return (uint32_t)__builtin_popcountll(word);
}

/* The number of the first run of a band that starts at or after this site. */
static inline uint32_t runs_before_site(const struct square *square, const struct band *band,
                                        size_t site)
{
    size_t word = site / WORD_BITS;
    return band->runs_before[word] +
           count_bits(square->run_starts[word] & low_bits(site % WORD_BITS));
}

/* Two numbers before each band's first run stand for "stays" and "flips". */
static inline uint32_t band_coin_run(const struct band *band, bool flips)
{
    return band->first_run - 2 + flips;
}
