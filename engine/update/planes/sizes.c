/* The passes of a census, which are built once for each instruction set. All three work in
 * run_sizes: it holds windings in the first, and is all zeros again after the last. */
#include "engine/update/planes/kernel.h"
#include "engine/update/windings.h"

static uint32_t wind_family(struct clusters *clusters, const struct bond_family *family,
                            const uint64_t *bonds)
{
    const struct winding_forest forest = {clusters->parent, clusters->run_sizes};
    const winding step = winding_across(family->wrapped_axes);
    uint32_t axes = 0;
    for (size_t i = 0; i < family->count; i++) {
        const size_t first = family->first + i * family->stride, end = first + family->length;
        for (size_t word = first; word < end; word += WORD_BITS) {
            uint64_t set = bits_at(bonds, (ptrdiff_t)word) & low_bits(end - word);
            for (; set; set &= set - 1) {
                const size_t site = word + (size_t)__builtin_ctzll(set);
                axes |= winding_unite(forest, run_of_site(clusters, site),
                                      run_of_site(clusters, site + (size_t)family->offset), step);
            }
        }
    }
    return axes;
}

uint32_t KERNEL(wind)(struct clusters *clusters, const struct bond_planes *bonds)
{
    const struct grid *grid = &clusters->spins.grid;
    uint32_t axes = 0;
    for (const struct bond_family *family = grid->families;
         family < grid->families + grid->family_count; family++)
        if (family->wrapped_axes)
            axes |= wind_family(clusters, family, bonds->to[family->direction]);
    return axes;
}

/* Writes the site of each set bit of a word, and perhaps some more numbers after them. */
static inline void list_sites(uint32_t *out, uint64_t starts, uint32_t first_site)
{
#if defined(__AVX512F__)
    const lanes places = lanes_counting(0) * 8 * LOW_BIT_OF_BYTES + UINT64_C(0x0706050403020100);
    const __m512i packed = _mm512_maskz_compress_epi8(starts, (__m512i)places);
#pragma GCC unroll 4
    for (uint32_t i = 0; i < WORD_BITS; i += LABELS) {
        if (i == WORD_BITS - LABELS && count_bits(starts) <= i)
            break;
        const labels sites =
            ((labels)_mm512_permutexvar_epi8((__m512i)labels_counting(i), packed) & 0xff) +
            first_site;
        memcpy(out + i, &sites, sizeof sites);
    }
#else
    for (; starts; starts &= starts - 1)
        *out++ = first_site + (uint32_t)__builtin_ctzll(starts);
#endif
}

/* A run reaches to the start of the next. */
static void measure_runs(struct clusters *clusters, const struct band *band)
{
    uint32_t *sizes = clusters->run_sizes;
    for (size_t word = band->first_word; word < band->end_word; word++)
        list_sites(sizes + clusters->runs_before[word], clusters->run_starts[word],
                   (uint32_t)(word * WORD_BITS));
    sizes[band->end_run] = (uint32_t)band->end_site;
    for (size_t run = band->first_run, end = band->end_run; run < end; run++)
        sizes[run] = sizes[run + 1] - sizes[run];
}

/* Children come after their parent, so one pass backwards sums every tree. A root is its own
 * parent, and so ends with twice its cluster's size, which spares the loop a branch. */
void KERNEL(weigh)(struct clusters *clusters, const struct band *band)
{
    measure_runs(clusters, band);
    const uint32_t *parent = clusters->parent, first = band->first_run;
    uint32_t *sizes = clusters->run_sizes;
    if (band->first_site == 0) {
#pragma GCC unroll 8
        for (size_t run = band->end_run; run-- > first;)
            sizes[parent[run]] += sizes[run];
        return;
    }
    for (size_t run = band->end_run; run-- > first;)
        if (parent[run] >= first)
            sizes[parent[run]] += sizes[run];
}

static void count_bonds(const struct spin_planes *spins, const struct band *band, enum field held,
                        const struct bond_planes *bonds, struct census *out)
{
    lanes all = {0}, on_walls = {0}, walls = {0};
    for (size_t i = 0; i < spins->grid.direction_count; i++) {
        const struct direction *direction = &spins->grid.directions[i];
        for (size_t word = band->first_word; word < band->end_word; word += LANES) {
            const lanes set = lanes_load(bonds->to[i] + word);
            all += lanes_count_bits(set);
            if (spins->fields[held].count == 0)
                continue;
            const lanes differs =
                spins_differ(spins, held, direction, word) & lanes_load(direction->present + word);
            walls += lanes_count_bits(differs);
            on_walls += lanes_count_bits(set & differs);
        }
    }
    out->bonds[0] = lanes_sum(all - on_walls);
    out->bonds[1] = lanes_sum(on_walls);
    out->held_broken = lanes_sum(walls);
}

struct census KERNEL(tally)(struct clusters *clusters, const struct band *band,
                            const struct bond_rule *rule, const struct bond_planes *bonds)
{
    const uint32_t *restrict parent = clusters->parent + band->first_run;
    uint32_t *restrict sizes = clusters->run_sizes + band->first_run;
    uint64_t squares = 0;
    uint32_t largest = 0, run = band->first_run;
    for (size_t i = 0, count = band->end_run - run; i < count; i++, run++) {
        const uint32_t size = sizes[i] / 2 & -(uint32_t)(parent[i] == run);
        squares += (uint64_t)size * size;
        largest = MAX(largest, size);
        sizes[i] = 0;
    }
    memset(clusters->run_sizes + band->end_run, 0, WORD_BITS * sizeof *sizes);
    struct census census = {.squares = squares, .largest = largest};
    count_bonds(&clusters->spins, band, rule->held, bonds, &census);
    return census;
}
