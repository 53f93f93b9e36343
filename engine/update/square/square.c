#include "engine/update/square/square.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "engine/base/memory.h"

enum {
    CACHE_LINE = 64,
    RUN_SLACK = 256,          /* vector stores may write this many entries past the last run */
    MIN_BAND_SITES = 1 << 16, /* a smaller band costs more in waiting than it saves */
};

static size_t round_up(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

/* Hands out aligned pieces of one allocation. With no base, it only adds up their sizes. */
struct arena {
    char *base;
    size_t used;
};

static void *take(struct arena *arena, size_t count, size_t size)
{
    size_t start = arena->used;
    arena->used += round_up(count * size, CACHE_LINE);
    return arena->base ? arena->base + start : NULL;
}

static uint64_t *take_plane(struct arena *arena, const struct square *square)
{
    size_t margin = square->size / WORD_BITS + 2;
    take(arena, margin, sizeof(uint64_t));
    return take(arena, square->words + margin, sizeof(uint64_t));
}

/* Bands are made of units of so many rows, which fill whole blocks. */
static size_t unit_rows(size_t size)
{
    const size_t block = (size_t)WORD_BITS * BLOCK_WORDS;
    return block / MIN(size & -size, block);
}

size_t square_band_count(size_t size, size_t threads)
{
    size_t units = (size + unit_rows(size) / 2) / unit_rows(size);
    size_t most = MIN(MIN(units, size * size / MIN_BAND_SITES), MAX_BANDS);
    return MAX(MIN(threads, most), 1);
}

static void lay_out_bands(struct square *square, struct arena *arena)
{
    const size_t size = square->size, count = square->band_count, unit = unit_rows(size);
    const size_t units = (size + unit / 2) / unit;
    uint32_t *runs_before = take(arena, square->words + count, sizeof(uint32_t));
    for (size_t i = 0; i < count; i++) {
        struct band *band = &square->bands[i];
        band->first_site = i * units / count * unit * size;
        band->end_site = i + 1 < count ? (i + 1) * units / count * unit * size : square->sites;
        band->first_word = band->first_site / WORD_BITS;
        band->end_word = round_up(band->end_site, WORD_BITS) / WORD_BITS;
        band->first_run = (uint32_t)(band->first_site + (i + 1) * RUN_SLACK);
        band->runs_before = runs_before ? runs_before + i : NULL;
        for (int field = 0; field < SPIN_FIELDS; field++)
            band->census.columns[field] = take(arena, size, sizeof(int32_t));
    }
    square->hooked = take(arena, count * size, sizeof(uint32_t));
    square->parent = take(arena, square->sites + (count + 1) * RUN_SLACK, sizeof(uint32_t));
    square->flipped = take(arena, square->sites + (count + 1) * RUN_SLACK, sizeof(uint8_t));
}

static void lay_out(struct square *square, size_t size, size_t threads, struct arena *arena)
{
    square->size = size;
    square->sites = size * size;
    square->words = round_up(square->sites, (size_t)WORD_BITS * BLOCK_WORDS) / WORD_BITS;
    square->band_count = square_band_count(size, threads);
    for (int field = 0; field < SPIN_FIELDS; field++) {
        square->spins[field] = take_plane(arena, square);
        square->row_counts[field] = take(arena, size, sizeof(int32_t));
    }
    square->row_starts = take_plane(arena, square);
    square->in_lattice = take_plane(arena, square);
    for (int direction = 0; direction < DIRECTIONS; direction++) {
        square->bonds[0].to[direction] = take_plane(arena, square);
        square->bonds[1].to[direction] = take_plane(arena, square);
    }
    square->coins = take_plane(arena, square);
    square->run_starts = take_plane(arena, square);
    square->cosine = take(arena, size, sizeof(int32_t));
    square->sine = take(arena, size, sizeof(int32_t));
    lay_out_bands(square, arena);
}

uint64_t square_memory(size_t size, size_t threads)
{
    struct square unused;
    struct arena arena = {0};
    lay_out(&unused, size, threads, &arena);
    return arena.used + CACHE_LINE;
}

/* Labels are looked up all over a large lattice, and small pages would miss the TLB. */
static void prefer_huge_pages(char *memory, size_t size)
{
    const size_t huge = (size_t)2 << 20, skipped = -(uintptr_t)memory % huge;
    if (size > 8 * huge)
        madvise(memory + skipped, (size - skipped) / huge * huge, MADV_HUGEPAGE);
}

bool square_create(struct square *square, size_t size, size_t threads, struct error *error)
{
    char *memory = calloc(square_memory(size, threads), 1);
    if (!memory)
        return FAIL(error, ERROR_SYSTEM, "there is no memory for a lattice of size %zu", size);
    prefer_huge_pages(memory, square_memory(size, threads));
    struct arena arena = {.base = memory + (-(uintptr_t)memory % CACHE_LINE)};
    lay_out(square, size, threads, &arena);
    square->memory = memory;
    for (size_t i = 0; i < square->band_count; i++)
        square->flipped[band_coin_run(&square->bands[i], true)] = UINT8_MAX;

    for (size_t word = 0; word * WORD_BITS < square->sites; word++)
        square->in_lattice[word] = low_bits(square->sites - word * WORD_BITS);
    for (size_t i = 0; i < size; i++) {
        square->row_starts[i * size / WORD_BITS] |= UINT64_C(1) << (i * size % WORD_BITS);
        double angle = 2 * M_PI * (double)i / (double)size;
        square->cosine[i] = (int32_t)lround(ldexp(cos(angle), TWIDDLE_BITS));
        square->sine[i] = (int32_t)lround(ldexp(sin(angle), TWIDDLE_BITS));
    }
    return true;
}

void square_destroy(struct square *square)
{
    free(square->memory);
}

void square_wrap(const struct square *square, uint64_t *plane)
{
    for (ptrdiff_t back = 1; (size_t)(back - 1) * WORD_BITS < square->size; back++)
        plane[-back] = bits_at(plane, (ptrdiff_t)square->sites - back * WORD_BITS);
}

void square_spins_changed(struct square *square)
{
    uint64_t *sigma = square->spins[FIELD_SIGMA], *tau = square->spins[FIELD_TAU];
    for (size_t word = 0; word < square->words; word++) {
        sigma[word] &= square->in_lattice[word];
        tau[word] &= square->in_lattice[word];
        square->spins[FIELD_SIGMA_TAU][word] = sigma[word] ^ tau[word];
    }
    for (int field = 0; field < SPIN_FIELDS; field++)
        square_wrap(square, square->spins[field]);
}
