/* Turns a word's mask of bonds to earlier rows into lists of the runs that they join. */
#pragma once

#include "engine/base/lanes.h"
#include "engine/base/memory.h"
#include "engine/update/unions.h"
#if defined(__AVX2__) && !defined(__AVX512F__)
#include "engine/update/planes/byte_tables.h"
#endif

/* Each function here may write this many entries, however few bonds there are. */
enum { LINK_SLACK = 2 * WORD_BITS };

/* The sites that have a bond earlier in their run. `joined` marks the sites that continue a run.
 * It is an addition: a bond makes a carry, and the rest of its run hands the carry on.
 *   joined  0 1 1 1 0 1 1
 *   bonds   0 1 0 1 0 0 1
 *   result  0 0 1 1 0 0 0
 * A macro, since it serves both words and vectors of them. */
#define AFTER_A_BOND(bonds, joined, carry) \
    (((((bonds) | (joined)) + (bonds) + (carry)) ^ ((bonds) | (joined)) ^ (bonds)) & (joined))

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

/* Takes the starts of each word, and the number of the last run that starts before it. A word can
 * touch 64 runs at most, and with `from_zero` their ranks are 0 to 63. */
static ALWAYS_INLINE struct word_runs word_runs_of(uint64_t starts, uint32_t before,
                                                   uint64_t starts_above, uint32_t before_above,
                                                   bool from_zero)
{
    const uint64_t first = from_zero;
    return (struct word_runs){ranks_of(starts & ~first), ranks_of(starts_above & ~first),
                              before + (uint32_t)(starts & first),
                              before_above + (uint32_t)(starts_above & first)};
}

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

typedef uint16_t short_labels __attribute__((vector_size(sizeof(labels) / 2)));

static inline void widen(uint32_t *out, const uint16_t *ranks, size_t count, uint32_t base)
{
    for (size_t i = 0; i < count; i += LABELS) {
        short_labels narrow;
        memcpy(&narrow, ranks + i, sizeof narrow);
        labels wide = __builtin_convertvector(narrow, labels) + base;
        memcpy(out + i, &wide, sizeof wide);
    }
}

/* Queues the links from `begin` to `end`, whose runs are numbered from these bases. */
static inline void queue_unions(struct unions *unions, struct links begin, struct links end,
                                uint32_t base, uint32_t above_base)
{
    const size_t count = (size_t)(end.run - begin.run);
    widen(unions->a + unions->count, begin.run, count, base);
    widen(unions->b + unions->count, begin.above, count, above_base);
    unions->count += count;
}

#if defined(__AVX512F__)

enum { HAS_WORD_COPY = true };

/* Bit i says whether the word's run i has one of these bonds, of which it may have one at most.
 * Adding a bond to the sites that end no run carries it to the end of its own.
 *   ends    0 0 1 0 1 1
 *   bonds   1 0 0 0 0 1
 *   result  1 0 1 */
static inline uint64_t runs_with_bond(uint64_t starts, uint64_t bonds)
{
    const uint64_t ends = starts >> 1 | UINT64_C(1) << 63;
    return _pext_u64((~ends + (bonds & ~ends)) | bonds, ends);
}

/* Copies the labels across a word's first bonds without listing them. The labels of the 64 runs
 * above fit into four vectors, from which permutations pick. The ranks must be from zero. */
static ALWAYS_INLINE void copy_word_labels(uint32_t *here, const uint32_t *above, uint64_t starts,
                                           uint64_t firsts, const struct word_runs *runs)
{
    const uint64_t linked = runs_with_bond(starts, firsts);
    const __m512i sources =
        _mm512_maskz_expand_epi8(linked, _mm512_maskz_compress_epi8(firsts, runs->above_ranks));
    __m512i window[WORD_BITS / LABELS];
    for (size_t i = 0; i < LENGTH(window); i++)
        window[i] = _mm512_loadu_si512(above + runs->above_base + i * LABELS);
#pragma GCC unroll 4
    for (uint32_t run = 0; run < WORD_BITS; run += LABELS) {
        if (run == WORD_BITS - LABELS && linked >> run == 0)
            break;
        const __m512i source = _mm512_permutexvar_epi8((__m512i)labels_counting(run), sources);
        const __m512i label =
            _mm512_mask_blend_epi32(_mm512_test_epi32_mask(source, _mm512_set1_epi32(2 * LABELS)),
                                    _mm512_permutex2var_epi32(window[0], source, window[1]),
                                    _mm512_permutex2var_epi32(window[2], source, window[3]));
        _mm512_mask_storeu_epi32(here + runs->base + run, (__mmask16)(linked >> run), label);
    }
}

#else

enum { HAS_WORD_COPY = false };
/* Without such permutations, lists are faster. */
#define copy_word_labels(...) __builtin_unreachable()

#endif
