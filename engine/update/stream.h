/* Where random bits come from. Each is a function of (seed, replica, sweep, step, position),
 * through the counter-based generator Philox4x64-10, so a chain does not depend on threads,
 * instruction set, slice lengths or restarts. */
#pragma once

#include <stdint.h>

/* Each job keeps the version of the stream that it was accepted with. A change to which bits a
 * chain draws, or to what it does with them, takes a new version, and applies only to chains that
 * have it. The code of the old ones stays, to finish and repeat their jobs.
 *
 *   1  The fast path takes two Ising fields on the periodic L x L square lattice.
 *   2  The fast path takes every model on all but the smallest lattices, for the algorithms that
 *      are lists of moves. The chains that it took in version 1 keep their bits, as do those that
 *      stay on the general path.
 */
enum { FIRST_STREAM = 1, NEWEST_STREAM = 2 };

struct stream {
    uint64_t seed;
    uint32_t replica;
    uint32_t step;  /* within the sweep, below 2^16 */
    uint64_t sweep; /* from 1, thermalization included; 0 draws the starting spins */
};

/* Uses of one step's bits, which must not overlap. */
enum stream_use {
    STREAM_GENERATOR,
    STREAM_LATE_DIGITS,
    STREAM_SEEDS,
    STREAM_DISORDER,
    STREAM_GHOST
};

struct random_block {
    uint64_t word[4];
};

struct random_block stream_block(const struct stream *stream, enum stream_use use,
                                 uint64_t position);

/* The threshold t for which 64 random bits are below t with this probability. */
uint64_t probability_threshold(double probability);

/* One step of xoshiro256++ (Blackman and Vigna), which stretches a Philox block into a tile's
 * worth of bits. A macro, since `state` may hold four integers or four vectors of them. */
#define ROTATE_LEFT(x, count) ((x) << (count) | (x) >> (64 - (count)))
#define XOSHIRO_STEP(type, state, result)                                     \
    do {                                                                      \
        const type sum = (state)[0] + (state)[3], shifted = (state)[1] << 17; \
        (result) = ROTATE_LEFT(sum, 23) + (state)[0];                         \
        (state)[2] ^= (state)[0];                                             \
        (state)[3] ^= (state)[1];                                             \
        (state)[1] ^= (state)[2];                                             \
        (state)[0] ^= (state)[3];                                             \
        (state)[2] ^= shifted;                                                \
        (state)[3] = ROTATE_LEFT((state)[3], 45);                             \
    } while (0)

/* A generator for everything that one step draws in sequence. */
static inline struct random_block stream_generator(const struct stream *stream)
{
    return stream_block(stream, STREAM_GENERATOR, 0);
}

static inline uint64_t random_next(struct random_block *generator)
{
    uint64_t result;
    XOSHIRO_STEP(uint64_t, generator->word, result);
    return result;
}

/* In [0, 1). */
static inline double random_uniform(struct random_block *generator)
{
    return (double)(random_next(generator) >> 11) * 0x1p-53;
}

/* Turns 64 random bits into a number uniform in [0, bound), to one part in 2^64 / bound. */
static inline uint32_t scale_below(uint64_t random, uint32_t bound)
{
    return (uint32_t)((__extension__(unsigned __int128) random * bound) >> 64);
}

static inline uint32_t random_below(struct random_block *generator, uint32_t bound)
{
    return scale_below(random_next(generator), bound);
}
