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
    BLOCK_WORDS = 8,   /* a plane is a whole number of blocks */
    TILE_WORDS = 512,  /* a tile has its own random generators; part of the stream's definition */
    TWIDDLE_BITS = 30, /* cosines and sines are fixed-point, so that their sums are exact */
};

/* The bonds from each site to (x - 1, y) and to (x, y - 1). */
enum direction { LEFT, UP, DIRECTIONS };

struct bond_planes {
    uint64_t *to[DIRECTIONS];
};

struct square {
    size_t size;
    size_t sites;
    size_t words; /* in a plane, margins aside */

    /* A set bit is a spin of -1. The margin before a plane repeats its last row. */
    uint64_t *spins[SPIN_FIELDS];
    uint64_t *row_starts; /* the sites with x = 0 */
    uint64_t *in_lattice; /* every site; clear in the last block's padding */

    /* Scratch space of one cluster update. A run is a stretch of a row joined by bonds; runs are
     * numbered in the order of their first sites. */
    struct bond_planes bonds[2];
    uint64_t *coins;
    uint64_t *run_starts;
    uint32_t *runs_before; /* for each word, how many runs start in earlier words */
    uint32_t *parent;      /* for each run, itself or an earlier run of its cluster */
    uint8_t *flipped;      /* for each run */

    /* Scratch space of one measurement: spins of -1 in each row and each column. */
    int32_t *row_counts[SPIN_FIELDS];
    int32_t *column_counts[SPIN_FIELDS];
    int32_t *cosine;
    int32_t *sine;

    void *memory;
};

/* All spins start at +1. */
bool square_create(struct square *square, size_t size, struct error *error);
void square_destroy(struct square *square);
uint64_t square_memory(size_t size);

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
