/* Moves bits between three forms: at the first sites of their runs, packed together, and one to a
 * byte. Only the AVX-512 kernel uses pext and pdep, which some AVX2 processors run very slowly. */
#pragma once

#include "engine/base/lanes.h"

#if defined(__AVX512F__)

typedef lanes packing;

static inline packing packing_of(lanes mask)
{
    return mask;
}

static inline lanes pack(const uint64_t *bits, const packing *mask)
{
    lanes packed;
    for (size_t lane = 0; lane < LANES; lane++)
        packed[lane] = _pext_u64(bits[lane], (*mask)[lane]);
    return packed;
}

static inline lanes unpack(const uint64_t *packed, const packing *mask)
{
    lanes bits;
    for (size_t lane = 0; lane < LANES; lane++)
        bits[lane] = _pdep_u64(packed[lane], (*mask)[lane]);
    return bits;
}

#else

/* Packing moves each bit of a mask down by the number of gaps below it. Round i moves the bits
 * for which that number has binary digit i, by 2^i places.
 *   mask    0 1 1 0 1
 *   bits    . a b . c
 *   packed  a b c 0 0 */
typedef struct {
    lanes mask;
    lanes moving[6];
} packing;

static inline lanes running_parity(lanes bits)
{
    for (int shift = 1; shift < WORD_BITS; shift *= 2)
        bits ^= bits << shift;
    return bits;
}

static inline packing packing_of(lanes mask)
{
    packing plan = {.mask = mask};
    lanes gaps = ~mask << 1;
    for (int round = 0; round < 6; round++) {
        lanes odd = running_parity(gaps);
        plan.moving[round] = mask & odd;
        mask = (mask & ~odd) | plan.moving[round] >> (UINT64_C(1) << round);
        gaps &= ~odd;
    }
    return plan;
}

static inline lanes pack(const uint64_t *bits, const packing *plan)
{
    lanes value = lanes_load(bits) & plan->mask;
    for (int round = 0; round < 6; round++)
        value = (value & ~plan->moving[round]) |
                (value & plan->moving[round]) >> (UINT64_C(1) << round);
    return value;
}

static inline lanes unpack(const uint64_t *packed, const packing *plan)
{
    lanes value = lanes_load(packed);
    for (int round = 5; round >= 0; round--)
        value = lanes_select(plan->moving[round], value << (UINT64_C(1) << round), value);
    return value & plan->mask;
}

#endif

/* For a vector's worth of the low bits, a byte of 0 or 1 each. */
static inline lanes lanes_of_bits(uint64_t bits)
{
#if defined(__AVX512F__)
    return (lanes)_mm512_maskz_set1_epi8(bits, 1);
#elif defined(__AVX2__)
    const __m256i spread =
        _mm256_set_epi64x(0x0303030303030303, 0x0202020202020202, 0x0101010101010101, 0);
    const __m256i all = _mm256_shuffle_epi8(_mm256_set1_epi32((int)bits), spread);
    return (lanes)_mm256_min_epu8(all & (__m256i)lanes_of(0x8040201008040201), _mm256_set1_epi8(1));
#else
    return (lanes){bits_to_bytes(bits), bits_to_bytes(bits >> 8)};
#endif
}

/* Bit i of each plane becomes a bit of byte i. The planes' words are `stride` apart. */
static ALWAYS_INLINE void planes_to_bytes(uint8_t *bytes, const uint64_t *words, size_t stride,
                                          size_t planes)
{
    for (size_t i = 0; i < WORD_BITS; i += sizeof(lanes)) {
        lanes value = {0};
        for (size_t plane = planes; plane-- > 0;)
            value = value << 1 | lanes_of_bits(words[plane * stride] >> i);
        memcpy(bytes + i, &value, sizeof value);
    }
}

/* The reverse, for one plane. */
static inline uint64_t plane_of_bytes(const uint8_t *bytes, size_t plane)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < WORD_BITS; i += sizeof(lanes)) {
        lanes value;
        memcpy(&value, bytes + i, sizeof value);
#if defined(__AVX512F__)
        bits = _mm512_test_epi8_mask((__m512i)value, _mm512_set1_epi8((char)(1 << plane)));
#elif defined(__AVX2__)
        bits |= (uint64_t)(uint32_t)_mm256_movemask_epi8((__m256i)(value << (7 - plane))) << i;
#else
        bits |= (bytes_to_bits(value[0] >> plane) | bytes_to_bits(value[1] >> plane) << 8) << i;
#endif
    }
    return bits;
}
