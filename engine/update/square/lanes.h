/* As many words of a plane as the instruction set handles at once, and a site's neighbours. */
#pragma once

#include <string.h>

#include "engine/update/square/square.h"

#if defined(__AVX512F__)
#include <immintrin.h>
enum { LANES = 8 };
#elif defined(__AVX2__)
#include <immintrin.h>
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

#define ALWAYS_INLINE inline __attribute__((always_inline))

typedef uint64_t lanes __attribute__((vector_size(LANES * sizeof(uint64_t))));

static inline lanes lanes_load(const uint64_t *words)
{
    lanes value;
    memcpy(&value, words, sizeof value);
    return value;
}

static inline void lanes_store(uint64_t *words, lanes value)
{
    memcpy(words, &value, sizeof value);
}

static inline lanes lanes_of(uint64_t word)
{
    return (lanes){0} + word;
}

/* first, first + 1, ... */
static inline lanes lanes_counting(uint64_t first)
{
    static const uint64_t steps[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return lanes_load(steps) + first;
}

static inline bool lanes_any(lanes value)
{
#if defined(__AVX512F__)
    return _mm512_test_epi64_mask((__m512i)value, (__m512i)value) != 0;
#elif defined(__AVX2__)
    return !_mm256_testz_si256((__m256i)value, (__m256i)value);
#else
    return (value[0] | value[1]) != 0;
#endif
}

static inline lanes lanes_count_bits(lanes value)
{
#if defined(__AVX512F__)
    return (lanes)_mm512_popcnt_epi64((__m512i)value);
#else
    /* Sums of 2, 4, 8, ... neighbouring bits. */
    value -= value >> 1 & UINT64_C(0x5555555555555555);
    value = (value & UINT64_C(0x3333333333333333)) + (value >> 2 & UINT64_C(0x3333333333333333));
    value = (value + (value >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    value += value >> 8;
    value += value >> 16;
    return (value + (value >> 32)) & 0x7f;
#endif
}

static inline uint64_t lanes_sum(lanes value)
{
    uint64_t sum = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        sum += value[lane];
    return sum;
}

/* Bit by bit, `if_set` where the mask is set and `if_clear` elsewhere. */
static inline lanes lanes_select(lanes mask, lanes if_set, lanes if_clear)
{
    return if_clear ^ (mask & (if_set ^ if_clear));
}

/* Like bits_at: for each site of these words, the bit of the site `offset` further on. */
static inline lanes lanes_shifted(const uint64_t *words, ptrdiff_t offset)
{
    words += offset >> 6;
    unsigned shift = (unsigned)offset & 63;
    return lanes_load(words) >> shift | lanes_load(words + 1) << 1 << (63 - shift);
}

/* The sites whose spin differs from its neighbour's. The padding holds anything.
 *   spins    0 0 1 1 1   (one row; its first site's left neighbour is its last)
 *   differs  1 0 1 0 0 */
static inline lanes differs(const struct square *square, enum field field, size_t word,
                            enum direction direction)
{
    const uint64_t *spins = square->spins[field] + word;
    ptrdiff_t size = (ptrdiff_t)square->size;
    if (direction == UP)
        return lanes_load(spins) ^ lanes_shifted(spins, -size);
    return lanes_load(spins) ^ lanes_select(lanes_load(square->row_starts + word),
                                            lanes_shifted(spins, size - 1),
                                            lanes_shifted(spins, -1));
}
