#include "engine/update/square/seams.h"

#include "engine/update/unions.h"

static bool bit_at(const uint64_t *plane, size_t site)
{
    return plane[site / WORD_BITS] >> site % WORD_BITS & 1;
}

static const struct band *band_of(const struct square *square, uint32_t run)
{
    const struct band *band = square->bands + square->band_count - 1;
    while (band->first_run > run)
        band--;
    return band;
}

static bool coin_of(const struct square *square, uint32_t run)
{
    const struct band *band = band_of(square, run);
    size_t word = band->first_word;
    for (size_t end = band->end_word; end - word > 1;) {
        size_t middle = (word + end) / 2;
        *(band->runs_before[middle] <= run ? &word : &end) = middle;
    }
    uint64_t starts = square->run_starts[word];
    for (uint32_t earlier = band->runs_before[word]; earlier < run; earlier++)
        starts &= starts - 1;
    return square->coins[word] & starts & -starts;
}

/* Lists the roots that it hooks from *hooked on. */
static void join_row(struct square *square, const uint64_t *up_bonds, const struct band *band,
                     const struct band *above, uint32_t **hooked)
{
    const size_t row = band->first_site, row_above = above->end_site - square->size;
    uint32_t run = band->first_run - 1, run_above = runs_before_site(square, above, row_above) - 1;
    bool joined = false;
    for (size_t x = 0; x < square->size; x++) {
        const bool starts = bit_at(square->run_starts, row + x);
        const bool starts_above = bit_at(square->run_starts, row_above + x);
        run += starts;
        run_above += starts_above;
        joined &= !starts & !starts_above;
        if (joined || !bit_at(up_bonds, row + x))
            continue;
        joined = true;
        uint32_t a = unions_root(square->parent, run), b = unions_root(square->parent, run_above);
        if (a != b) {
            square->parent[MAX(a, b)] = MIN(a, b);
            *(*hooked)++ = MAX(a, b);
        }
    }
}

void seams_join(struct square *square, const uint64_t *up_bonds)
{
    uint32_t *parent = square->parent, *end = square->hooked;
    for (size_t i = 0; i < square->band_count; i++)
        join_row(square, up_bonds, &square->bands[i],
                 &square->bands[(i > 0 ? i : square->band_count) - 1], &end);
    /* Backwards, since a root was hooked under one that is hooked later or never. */
    for (uint32_t *run = end; run-- > square->hooked;)
        parent[*run] = unions_root(parent, *run);
    for (const uint32_t *run = square->hooked; run < end; run++)
        parent[*run] = band_coin_run(band_of(square, *run), coin_of(square, parent[*run]));
}
