/* As many words of bits as the instruction set handles at once. The width differs between files,
 * so no `lanes` may pass from one file to another. */
#pragma once

#include <string.h>

#include "engine/base/bits.h"
#include "engine/base/memory.h"

#if defined(__AVX512F__)
#include <immintrin.h>
enum { LANES = 8 };
#elif defined(__AVX2__)
#include <immintrin.h>
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

/* In the sources that are built for each instruction set, KERNEL(draw) is avx2_draw or the like. */
#define KERNEL_JOIN(isa, name) isa##_##name
#define KERNEL_NAME(isa, name) KERNEL_JOIN(isa, name)
#define KERNEL(name) KERNEL_NAME(KERNEL_ISA, name)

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

/* Bit i says whether word i has any bit set. */
static inline uint32_t lanes_in_use(lanes value)
{
#if defined(__AVX512F__)
    return _mm512_test_epi64_mask((__m512i)value, (__m512i)value);
#elif defined(__AVX2__)
    return (uint32_t)_mm256_movemask_pd((__m256d)(value == 0)) ^ 15;
#else
    return (uint32_t)(value[0] != 0) | (uint32_t)(value[1] != 0) << 1;
#endif
}

static inline lanes lanes_count_bits(lanes value)
{
#if defined(__AVX512F__)
    return (lanes)_mm512_popcnt_epi64((__m512i)value);
#else
    /* Sums of 2, 4, 8, ... neighbouring bits. */
    value -= value >> 1 & EVEN_BITS;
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

/* Like bits_at: for each bit of these words, the one `offset` further on. */
static inline lanes lanes_shifted(const uint64_t *words, ptrdiff_t offset)
{
    const lanes low = lanes_load(words + (offset >> 6)),
                high = lanes_load(words + (offset >> 6) + 1);
#if defined(__AVX512F__)
    return (lanes)_mm512_shrdv_epi64((__m512i)low, (__m512i)high, _mm512_set1_epi64(offset));
#elif defined(__AVX2__)
    const __m256i shift = _mm256_set1_epi64x(offset) & 63;
    return (lanes)(_mm256_srlv_epi64((__m256i)low, shift) |
                   _mm256_sllv_epi64((__m256i)high, 64 - shift));
#else
    const unsigned shift = (unsigned)offset & 63;
    return low >> shift | high << 1 << (63 - shift);
#endif
}

/* The same vector as 32-bit numbers. */
typedef uint32_t labels __attribute__((vector_size(sizeof(lanes))));
enum { LABELS = sizeof(labels) / sizeof(uint32_t) };

/* first, first + 1, ... */
static inline labels labels_counting(uint32_t first)
{
    static const uint32_t steps[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    labels counting;
    memcpy(&counting, steps, sizeof counting);
    return counting + first;
}
