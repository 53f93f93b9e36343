/* Moves bits between three forms: at the first sites of their runs, packed together, and one to a
 * byte. Only the AVX-512 kernel uses pext and pdep, which some AVX2 processors run very slowly. */
#pragma once

#include <endian.h>

#include "engine/update/square/lanes.h"

#if defined(__AVX512F__)

typedef lanes packing;

static inline packing packing_of(lanes mask)
{
    return mask;
}

static inline void pack(uint64_t *out, const uint64_t *bits, const packing *mask)
{
    for (size_t lane = 0; lane < LANES; lane++)
        out[lane] = _pext_u64(bits[lane], (*mask)[lane]);
}

static inline void unpack(uint64_t *bits, const packing *mask)
{
    for (size_t lane = 0; lane < LANES; lane++)
        bits[lane] = _pdep_u64(bits[lane], (*mask)[lane]);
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

static inline void pack(uint64_t *out, const uint64_t *bits, const packing *plan)
{
    lanes value = lanes_load(bits) & plan->mask;
    for (int round = 0; round < 6; round++)
        value = (value & ~plan->moving[round]) |
                (value & plan->moving[round]) >> (UINT64_C(1) << round);
    lanes_store(out, value);
}

static inline void unpack(uint64_t *bits, const packing *plan)
{
    lanes value = lanes_load(bits);
    for (int round = 5; round >= 0; round--)
        value = lanes_select(plan->moving[round], value << (UINT64_C(1) << round), value);
    lanes_store(bits, value & plan->mask);
}

#endif

/* Bit i becomes the top bit of byte i; the byte's other bits are left open. */
static inline void bits_to_bytes(uint8_t *bytes, uint64_t bits)
{
#if defined(__AVX512F__)
    _mm512_storeu_si512(bytes, _mm512_movm_epi8(bits));
#elif defined(__AVX2__)
    const __m256i spread =
        _mm256_set_epi64x(0x0303030303030303, 0x0202020202020202, 0x0101010101010101, 0);
    const __m256i own_bit = (__m256i)lanes_of(0x8040201008040201);
    for (int half = 0; half < WORD_BITS; half += 32) {
        __m256i all = _mm256_shuffle_epi8(_mm256_set1_epi32((int)(bits >> half)), spread);
        _mm256_storeu_si256((void *)(bytes + half), _mm256_cmpeq_epi8(all & own_bit, own_bit));
    }
#else
    for (int i = 0; i < WORD_BITS; i += 8) {
        uint64_t own_bits = (bits >> i & 0xff) * 0x0101010101010101 & 0x8040201008040201;
        uint64_t eight = htole64(own_bits + 0x7f7f7f7f7f7f7f7f);
        memcpy(bytes + i, &eight, sizeof eight);
    }
#endif
}

static inline uint64_t bytes_to_bits(const uint8_t *bytes)
{
#if defined(__AVX512F__)
    return _mm512_movepi8_mask(_mm512_loadu_si512(bytes));
#elif defined(__AVX2__)
    uint32_t low = (uint32_t)_mm256_movemask_epi8(_mm256_loadu_si256((const void *)bytes));
    uint32_t high = (uint32_t)_mm256_movemask_epi8(_mm256_loadu_si256((const void *)(bytes + 32)));
    return (uint64_t)high << 32 | low;
#else
    uint64_t bits = 0;
    for (int i = 0; i < WORD_BITS; i += 8) {
        uint64_t eight;
        memcpy(&eight, bytes + i, sizeof eight);
        bits |= (le64toh(eight) & 0x8080808080808080) * 0x0002040810204081 >> 56 << i;
    }
    return bits;
#endif
}
