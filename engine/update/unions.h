/* Union-find in batches, with no branch that depends on the data.
 *
 * One union after another is slow: each search waits for the store before it, and ends at an
 * unpredictable depth. So a round first moves every pair two steps towards its roots, with loads
 * alone, and then hooks the later node of each pair under the earlier. Where that node already had
 * a parent, the parent and the earlier node still have to be united, and stay for the next round.
 * Every order gives the same clusters, each rooted at its first node. */
#pragma once

#include <stdint.h>
#if defined(__AVX512F__)
#include <immintrin.h>
#endif

#include "engine/base/memory.h"

enum {
    UNIONS_CAPACITY = 4608,
    UNIONS_DEFERRED = 48, /* so few may wait for the next batch */
    UNIONS_VECTOR = 16,
};

/* Pair i is a[i] and b[i]. A vector may reach past the last. */
struct unions {
    uint32_t a[UNIONS_CAPACITY + UNIONS_VECTOR];
    uint32_t b[UNIONS_CAPACITY + UNIONS_VECTOR];
    uint32_t old[UNIONS_CAPACITY + UNIONS_VECTOR]; /* within a round, the parent that b[i] had */
    size_t count;
};

static inline void unions_round(struct unions *restrict unions, uint32_t *restrict parent)
{
    size_t apart = 0, left = 0;
    for (size_t i = 0, count = unions->count; i < count; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): `count` are set */
        uint32_t a = parent[parent[unions->a[i]]], b = parent[parent[unions->b[i]]];
        unions->a[apart] = MIN(a, b);
        unions->b[apart] = MAX(a, b);
        apart += a != b;
    }
    for (size_t i = 0; i < apart; i++) {
        uint32_t earlier = unions->a[i], later = unions->b[i], old = parent[later];
        parent[later] = MIN(old, earlier);
        unions->a[left] = old;
        unions->b[left] = earlier;
        left += (old != later) & (old != earlier);
    }
    unions->count = left;
}

#if defined(__AVX512F__)

/* Replaces the pairs by (a[i], partners[i]), earlier node first. Drops those whose partner is a[i]
 * itself or dropped[i], and returns how many are left. */
static inline size_t unions_sift(struct unions *unions, size_t count, const uint32_t *partners,
                                 const uint32_t *dropped)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i += UNIONS_VECTOR) {
        __m512i a = _mm512_loadu_si512(unions->a + i), b = _mm512_loadu_si512(partners + i);
        __mmask16 keep = (__mmask16)_bzhi_u32(0xffff, (uint32_t)MIN(count - i, UNIONS_VECTOR));
        keep = _mm512_mask_cmpneq_epi32_mask(keep, a, b);
        if (dropped)
            keep = _mm512_mask_cmpneq_epi32_mask(keep, _mm512_loadu_si512(dropped + i), b);
        _mm512_storeu_si512(unions->a + kept,
                            _mm512_maskz_compress_epi32(keep, _mm512_min_epu32(a, b)));
        _mm512_storeu_si512(unions->b + kept,
                            _mm512_maskz_compress_epi32(keep, _mm512_max_epu32(a, b)));
        kept += (size_t)__builtin_popcount(keep);
    }
    return kept;
}

/* The same round, with the comparisons in vectors. Gathers would be slower than these loads. */
static inline void unions_wide_round(struct unions *restrict unions, uint32_t *restrict parent)
{
    size_t count = unions->count;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): `count` are set */
        const uint32_t a = parent[parent[unions->a[i]]], b = parent[parent[unions->b[i]]];
        unions->a[i] = a;
        unions->b[i] = b;
    }
    count = unions_sift(unions, count, unions->b, NULL);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint32_t *later = parent + unions->b[i];
        unions->old[i] = *later;
        *later = MIN(*later, unions->a[i]);
    }
    unions->count = unions_sift(unions, count, unions->old, unions->b);
}

#endif

/* Works until at most `deferred` pairs remain. */
static inline void unions_settle(struct unions *unions, uint32_t *parent, size_t deferred)
{
#if defined(__AVX512F__)
    /* A vector load stalls on stores that have only just been made, so few pairs go one by one. */
    while (unions->count > UNIONS_DEFERRED)
        unions_wide_round(unions, parent);
#endif
    while (unions->count > deferred)
        unions_round(unions, parent);
}

/* For where speed does not matter. Changes nothing. */
static inline uint32_t unions_root(const uint32_t *parent, uint32_t node)
{
    while (parent[node] != node)
        node = parent[node];
    return node;
}
