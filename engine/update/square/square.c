#include "engine/update/square/square.h"

#include <math.h>
#include <stdlib.h>

enum {
    CACHE_LINE = 64,
    RUN_SLACK = 256, /* vector stores may write this many entries past the last run */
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

static void lay_out(struct square *square, size_t size, struct arena *arena)
{
    square->size = size;
    square->sites = size * size;
    square->words = round_up(square->sites, (size_t)WORD_BITS * BLOCK_WORDS) / WORD_BITS;
    for (int field = 0; field < SPIN_FIELDS; field++) {
        square->spins[field] = take_plane(arena, square);
        square->row_counts[field] = take(arena, size, sizeof(int32_t));
        square->column_counts[field] = take(arena, size, sizeof(int32_t));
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
    square->runs_before = take(arena, square->words + 1, sizeof(uint32_t));
    square->parent = take(arena, square->sites + RUN_SLACK, sizeof(uint32_t));
    square->flipped = take(arena, square->sites + RUN_SLACK, sizeof(uint8_t));
}

uint64_t square_memory(size_t size)
{
    struct square unused;
    struct arena arena = {0};
    lay_out(&unused, size, &arena);
    return arena.used + CACHE_LINE;
}

bool square_create(struct square *square, size_t size, struct error *error)
{
    char *memory = calloc(square_memory(size), 1);
    if (!memory)
        return FAIL(error, ERROR_SYSTEM, "there is no memory for a lattice of size %zu", size);
    struct arena arena = {.base = memory + (-(uintptr_t)memory % CACHE_LINE)};
    lay_out(square, size, &arena);
    square->memory = memory;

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
