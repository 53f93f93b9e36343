/* Finds the clusters by union-find over runs, of which there are half as many as sites or a few
 * more. Bit arithmetic sorts the bonds that lead to earlier rows into three kinds:
 *   - a run's first: the run takes the label of the run at the other end, with no search;
 *   - one that joins the same two runs as the bond before it: dropped;
 *   - the rest, on the square lattice under a tenth of a bond for each site: a union.
 * The bonds that wrap around the lattice come last, in seams.c. */
#include "engine/update/planes/kernel.h"
#include "engine/update/planes/links.h"
#include "engine/update/planes/seams.h"

enum {
    STRIP_WORDS = 32,
    PREFETCH_WORDS = 2 * STRIP_WORDS,
    STRIP_LINKS = STRIP_WORDS * WORD_BITS + LINK_SLACK,
    MAX_CROSSINGS = MAX_DIRECTIONS - 1,
};
_Static_assert(UNIONS_DEFERRED + (STRIP_LINKS * MAX_CROSSINGS) <= UNIONS_CAPACITY,
               "a strip's unions must fit");

struct link_list {
    uint16_t run[STRIP_LINKS];
    uint16_t above[STRIP_LINKS];
};

/* A direction that leads to an earlier row, which is called "above", and its part of a strip. */
struct crossing {
    _Alignas(CACHE_LINE) uint64_t starts_above[STRIP_WORDS];
    uint64_t firsts[STRIP_WORDS];
    uint64_t others[STRIP_WORDS];
    const uint64_t *bonds;
    const uint64_t *edge;
    ptrdiff_t offset;
    bool by_words;       /* whether copy_word_labels pays */
    size_t first_site;   /* the first whose neighbour is in the band */
    uint32_t runs_above; /* the number of the first run that starts above this strip or later */
};

/* A vector store across the end of a page stalls. Aligned to one, each list here starts early
 * enough in its page for all the entries that it usually has. */
struct scratch {
    _Alignas(4096) struct link_list firsts;
    struct link_list others;
    struct unions unions;
    struct crossing crossings[MAX_CROSSINGS];
};

/* 1 for each word whose last run may have a bond. It has none if its start is higher than every
 * bond, which makes the starts without a bond the greater number.
 *   starts  1 0 0 1 0     1 0 0 1 0
 *   bonds   0 1 0 0 0     0 1 0 0 1
 *   result  0             1 */
static inline lanes last_run_may_have_bond(lanes starts, lanes bonds)
{
    return (lanes)((starts & ~bonds) <= bonds) & 1;
}

/* The sites of these words that are not before `site`. */
static inline lanes sites_from(size_t site, size_t word)
{
    lanes sites;
    for (size_t lane = 0; lane < LANES; lane++)
        sites[lane] = ~low_bits(site - MIN(site, (word + lane) * WORD_BITS));
    return sites;
}

/* Sorts the bonds of `count` words from `begin`. Where a run goes on from the word before, a bond
 * may be taken for a union that could have been a first or dropped, which does no harm. */
static ALWAYS_INLINE void sort_bonds(const uint64_t *run_starts, struct crossing *crossings,
                                     size_t crossing_count, size_t begin, size_t count)
{
    for (size_t i = 0, word = begin; i < count; i += LANES, word += LANES) {
        const lanes starts = lanes_load(run_starts + word);
        __builtin_prefetch(run_starts + word + PREFETCH_WORDS);
        lanes bonds[MAX_CROSSINGS], any = {0}, any_before = {0};
        for (size_t k = 0; k < crossing_count; k++) {
            struct crossing *crossing = &crossings[k];
            lanes above = lanes_shifted(run_starts + word, crossing->offset);
            __builtin_prefetch(crossing->bonds + word + PREFETCH_WORDS);
            bonds[k] = lanes_load(crossing->bonds + word);
            if (crossing->edge) {
                __builtin_prefetch(crossing->edge + word + PREFETCH_WORDS);
                bonds[k] &= ~lanes_load(crossing->edge + word);
            }
            if (word * WORD_BITS < crossing->first_site) {
                const lanes inside = sites_from(crossing->first_site, word);
                bonds[k] &= inside;
                above &= inside;
            }
            lanes_store(crossing->starts_above + i, above);
            lanes_store(crossing->others + i,
                        bonds[k] & ~AFTER_A_BOND(bonds[k], ~(starts | above), 0));
            any |= bonds[k];
            any_before |= lanes_load(crossing->bonds + word - 1);
        }
        const lanes carry = last_run_may_have_bond(lanes_load(run_starts + word - 1), any_before);
        lanes taken = AFTER_A_BOND(any, ~starts, carry);
        for (size_t k = crossing_count; k-- > 0;) {
            lanes_store(crossings[k].firsts + i, bonds[k] & ~taken);
            lanes_store(crossings[k].others + i, lanes_load(crossings[k].others + i) & taken);
            taken |= bonds[k];
        }
    }
}

/* Makes each of these runs, and a few after them, its own parent. */
static inline void make_roots(uint32_t *parent, uint32_t begin, uint32_t end)
{
    labels runs = labels_counting(begin);
    for (size_t run = begin; run < end; run += LABELS, runs += LABELS) {
        __builtin_prefetch(parent + run + PREFETCH_RUNS, 1);
        memcpy(parent + run, &runs, sizeof runs);
    }
}

/* As a function of its own, this loop gets the fewest instructions. */
static __attribute__((noinline)) void copy_labels(uint32_t *here, const uint32_t *above,
                                                  const struct link_list *list, size_t count)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        here[list->run[i]] = above[list->above[i]];
}

/* Copies the labels across a strip's first bonds in one direction, and queues its unions. */
static ALWAYS_INLINE void link_strip(struct clusters *clusters, struct crossing *crossing,
                                     size_t begin, size_t count, bool by_words,
                                     struct scratch *scratch)
{
    const uint64_t *run_starts = clusters->run_starts + begin;
    const uint32_t *runs_before = clusters->runs_before + begin;
    const struct links no_others = {scratch->others.run, scratch->others.above};
    struct links firsts = {scratch->firsts.run, scratch->firsts.above}, others = no_others;

    /* Within a strip, run 1 is its first, and run 0 is the one that reaches in from before it. */
    const uint32_t base = runs_before[0] - 1, above_base = crossing->runs_above - 1;
    uint32_t *here = clusters->parent + base, runs_above = 0;
    const uint32_t *above = clusters->parent + above_base;
    for (size_t i = 0; i < count; i++) {
        const uint64_t starts = run_starts[i], starts_above = crossing->starts_above[i];
        const struct word_runs runs = word_runs_of(starts, runs_before[i] - runs_before[0],
                                                   starts_above, runs_above, by_words);
        runs_above += count_bits(starts_above);
        if (by_words)
            copy_word_labels(here, above, starts, crossing->firsts[i], &runs);
        else
            links_append(&firsts, crossing->firsts[i], &runs, 24);
        links_append(&others, crossing->others[i], &runs, 8);
    }
    copy_labels(here, above, &scratch->firsts, (size_t)(firsts.run - scratch->firsts.run));
    queue_unions(&scratch->unions, no_others, others, base, above_base);
    crossing->runs_above += runs_above;
}

static void start_crossing(struct crossing *crossing, const struct grid *grid, size_t direction,
                           const struct band *band, const struct bond_planes *bonds)
{
    crossing->bonds = bonds->to[direction];
    crossing->edge = grid->directions[direction].edge;
    crossing->offset = grid->directions[direction].offset;
    /* In three dimensions too few runs have their first bond in any one direction. */
    crossing->by_words = -crossing->offset >= WORD_BITS && grid->sides[2] == 1;
    crossing->first_site = band->first_site + (size_t)-crossing->offset;
    crossing->runs_above = band->first_run;
}

static ALWAYS_INLINE void label_strips(struct clusters *clusters, struct band *band,
                                       const struct bond_planes *bonds, size_t crossing_count,
                                       struct scratch *scratch)
{
    for (size_t k = 0; k < crossing_count; k++)
        start_crossing(&scratch->crossings[k], &clusters->spins.grid, k + 1, band, bonds);
    uint32_t runs = band->first_run;
    for (size_t begin = band->first_word; begin < band->end_word; begin += STRIP_WORDS) {
        const size_t count = MIN(STRIP_WORDS, band->end_word - begin);
        sort_bonds(clusters->run_starts, scratch->crossings, crossing_count, begin, count);
        for (size_t word = begin; word < begin + count; word++) {
            clusters->runs_before[word] = runs;
            runs += count_bits(clusters->run_starts[word]);
        }
        make_roots(clusters->parent, clusters->runs_before[begin], runs);
        /* The last direction reaches furthest back, so its labels are ready first. */
        for (size_t k = crossing_count; k-- > 0;) {
            if (HAS_WORD_COPY && scratch->crossings[k].by_words)
                link_strip(clusters, &scratch->crossings[k], begin, count, true, scratch);
            else
                link_strip(clusters, &scratch->crossings[k], begin, count, false, scratch);
        }
        unions_settle(&scratch->unions, clusters->parent, UNIONS_DEFERRED);
    }
    band->end_run = runs;
}

void KERNEL(label)(struct clusters *clusters, struct band *band, const struct bond_planes *bonds)
{
    struct scratch scratch;
    scratch.unions.count = 0;
    /* Each number of directions gets code of its own, with no loops over them. */
    if (clusters->spins.grid.direction_count == 2)
        label_strips(clusters, band, bonds, 1, &scratch);
    else
        label_strips(clusters, band, bonds, MAX_CROSSINGS, &scratch);
    if (clusters->band_count > 1)
        clusters_index_runs(clusters, band);
    KERNEL(queue_wraps)(clusters, band, bonds, &scratch.unions);
    unions_settle(&scratch.unions, clusters->parent, 0);
}
