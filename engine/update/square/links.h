/* Turns a word's mask of vertical bonds into lists of the runs that they join. */
#pragma once

#include "engine/base/memory.h"
#include "engine/update/square/lanes.h"
#if defined(__AVX2__) && !defined(__AVX512F__)
#include "engine/update/square/byte_tables.h"
#endif

/* Each function here may write this many entries, however few bonds there are. */
enum { LINK_SLACK = 2 * WORD_BITS };

#if defined(__AVX512F__)

/* For each site of a word, how many runs start in the word up to it.
 *   starts  0 1 0 0 1 1 0
 *   ranks   0 1 1 1 2 3 3 */
typedef __m512i word_ranks;

static inline word_ranks ranks_of(uint64_t starts)
{
    const lanes offsets = lanes_counting(0) * 8;
    const __m512i spread = _mm512_set4_epi64(0x0808080808080808, 0, 0x0808080808080808, 0);
    lanes own_byte = (lanes)_mm512_shuffle_epi8((__m512i)(lanes_of(starts) >> offsets), spread);
    __m512i in_byte = _mm512_popcnt_epi8((__m512i)(own_byte & UINT64_C(0xff7f3f1f0f070301)));
    lanes before_byte = lanes_count_bits(starts & ((lanes_of(1) << offsets) - 1));
    return _mm512_add_epi8(in_byte, _mm512_shuffle_epi8((__m512i)before_byte, spread));
}

/* Writes base + rank for each of `sites`. */
static inline void list_runs(uint16_t *out, uint64_t sites, word_ranks ranks, uint32_t base)
{
    __m512i packed = _mm512_maskz_compress_epi8(sites, ranks);
    __m512i bases = _mm512_set1_epi16((short)base);
    __m512i low = _mm512_cvtepu8_epi16(_mm512_castsi512_si256(packed));
    _mm512_storeu_si512(out, _mm512_add_epi16(low, bases));
    if (__builtin_expect(count_bits(sites) > 32, 0)) {
        __m512i high = _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64(packed, 1));
        _mm512_storeu_si512(out + 32, _mm512_add_epi16(high, bases));
    }
}

#else

typedef uint64_t word_ranks;

static inline word_ranks ranks_of(uint64_t starts)
{
    return starts;
}

#endif

/* The runs in one word of the lattice and in the word above, numbered from `base` and
 * `above_base`. */
struct word_runs {
    word_ranks ranks;
    word_ranks above_ranks;
    uint32_t base;
    uint32_t above_base;
};

/* Bond i joins run[i] to above[i]. A strip of the lattice has few enough runs for 16 bits. */
struct links {
    uint16_t *run;
    uint16_t *above;
};

/* Lists `bonds` and advances `links` past them. Without vectors the first `usual` entries are
 * written whether they exist or not, which spares a mispredicted branch. */
static ALWAYS_INLINE void links_append(struct links *links, uint64_t bonds,
                                       const struct word_runs *runs, uint32_t usual)
{
    const uint32_t count = count_bits(bonds);
#if defined(__AVX512F__)
    (void)usual;
    list_runs(links->run, bonds, runs->ranks, runs->base);
    list_runs(links->above, bonds, runs->above_ranks, runs->above_base);
#elif defined(__AVX2__)
    /* Eight sites at a time, with this row's runs in one half of a vector and those above in the
     * other. The last site's runs are the base for the next eight. */
    (void)usual;
    __m256i base = _mm256_set_m128i(_mm_set1_epi16((short)runs->above_base),
                                    _mm_set1_epi16((short)runs->base));
#pragma GCC unroll 8
    for (size_t x = 0; x < WORD_BITS; x += 8) {
        __m256i ranks = _mm256_loadu2_m128i((const void *)byte_ranks[runs->above_ranks >> x & 0xff],
                                            (const void *)byte_ranks[runs->ranks >> x & 0xff]);
        __m256i numbers = _mm256_add_epi16(base, ranks);
        __m128i places = _mm_load_si128((const void *)byte_places[bonds >> x & 0xff]);
        size_t listed = count_bits(bonds & low_bits(x));
        _mm256_storeu2_m128i((void *)(links->above + listed), (void *)(links->run + listed),
                             _mm256_shuffle_epi8(numbers, _mm256_broadcastsi128_si256(places)));
        base = _mm256_shuffle_epi8(numbers, _mm256_set1_epi16(0x0f0e));
    }
#else
    uint32_t i = 0;
    do {
#pragma GCC unroll 4
        for (uint32_t end = i + 4; i < end; i++, bonds &= bonds - 1) {
            uint64_t so_far = bonds ^ (bonds - 1);
            links->run[i] = (uint16_t)(runs->base + count_bits(runs->ranks & so_far));
            links->above[i] = (uint16_t)(runs->above_base + count_bits(runs->above_ranks & so_far));
        }
    } while (i < MAX(count, usual));
#endif
    links->run += count;
    links->above += count;
}
