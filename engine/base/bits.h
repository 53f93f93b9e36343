/* Arrays of bits, in which bit i is bit i % 64 of word i / 64. The examples here and wherever such
 * arrays are used show the lowest bit on the left. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WORD_BITS = 64 };

#define LOW_BIT_OF_BYTES UINT64_C(0x0101010101010101)
#define EVEN_BITS UINT64_C(0x5555555555555555)

static inline bool bit_at(const uint64_t *words, size_t position)
{
    return words[position / WORD_BITS] >> position % WORD_BITS & 1;
}

/* The 64 bits from `position` on, which may be negative. It always reads two words. */
static inline uint64_t bits_at(const uint64_t *words, ptrdiff_t position)
{
    const uint64_t *word = words + (position >> 6);
    unsigned shift = (unsigned)position & 63;
    return word[0] >> shift | word[1] << 1 << (63 - shift);
}

/* low_bits(3) is 7; any count from 64 gives all ones. */
static inline uint64_t low_bits(size_t count)
{
    return count >= WORD_BITS ? UINT64_MAX : (UINT64_C(1) << count) - 1;
}

static inline uint32_t count_bits(uint64_t word)
{
#if defined(__x86_64__) && !defined(__POPCNT__)
    /* Here the builtin would be a call. These are the sums of 2, 4, 8 and 64 neighbouring bits. */
    word -= word >> 1 & EVEN_BITS;
    word = (word & UINT64_C(0x3333333333333333)) + (word >> 2 & UINT64_C(0x3333333333333333));
    return (uint32_t)(((word + (word >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f)) * LOW_BIT_OF_BYTES >>
                      56);
#else
    return (uint32_t)__builtin_popcountll(word);
#endif
}

/* Where the set bit is that has `rank` others below it. The search halves the word six times.
 *   word    0 1 1 0 1
 *   places  1 2 4       for the ranks 0, 1 and 2 */
static inline size_t place_of_bit(uint64_t word, uint32_t rank)
{
    size_t place = 0;
    for (size_t half = WORD_BITS / 2; half > 0; half /= 2)
        place += half * (count_bits(word & low_bits(place + half)) <= rank);
    return place;
}

/* Turns the low eight bits into eight bytes of 0 or 1. Each byte gets a copy of all eight and
 * keeps its own, which adding 127 then carries to the byte's top.
 *   bits   1  0  1  0 ...
 *   bytes  01 00 01 00 ... */
static inline uint64_t bits_to_bytes(uint64_t bits)
{
    const uint64_t own = (bits & 0xff) * LOW_BIT_OF_BYTES & UINT64_C(0x8040201008040201);
    return (own + 127 * LOW_BIT_OF_BYTES) >> 7 & LOW_BIT_OF_BYTES;
}

/* The reverse, from the low bit of each byte. The product moves that of byte i to bit 56 + i. */
static inline uint64_t bytes_to_bits(uint64_t bytes)
{
    return (bytes & LOW_BIT_OF_BYTES) * UINT64_C(0x0102040810204080) >> 56;
}
