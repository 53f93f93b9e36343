/* Finds the clusters by union-find over runs, of which there are half as many as sites.
 *
 * Bit arithmetic sorts the vertical bonds into three kinds:
 *   - a run's first: the run takes the label of the run above, with no search;
 *   - one that joins the same two runs as the bond before it: dropped;
 *   - the rest, under a tenth of a bond for each site: a union.
 * The bonds that wrap around the lattice come last. */
#include "engine/update/square/kernel.h"
#include "engine/update/square/links.h"
#include "engine/update/unions.h"

enum { STRIP_WORDS = 32, STRIP_LINKS = STRIP_WORDS * WORD_BITS + LINK_SLACK };
_Static_assert(STRIP_LINKS + UNIONS_DEFERRED <= UNIONS_CAPACITY, "a strip's unions must fit");

struct link_list {
    uint16_t run[STRIP_LINKS];
    uint16_t above[STRIP_LINKS];
};

/* A vector store across the end of a page stalls. Aligned to one, each list here starts early
 * enough in its page for all the entries that it usually has. */
struct scratch {
    _Alignas(4096) struct link_list firsts;
    struct link_list others;
    struct unions unions;
};

/* What one strip of words hands to the next. */
struct cursor {
    uint32_t runs;       /* the number of the first run from this word on */
    uint32_t runs_above; /* and from the word above */
    uint64_t first_carry;
    uint64_t loop_carry;
};

/* The sites that have a bond earlier in their run. `joined` marks the sites that continue a run.
 * It is an addition: a bond makes a carry, and the rest of its run hands the carry on.
 *   joined  0 1 1 1 0 1 1
 *   bonds   0 1 0 1 0 0 1
 *   result  0 0 1 1 0 0 0 */
static inline uint64_t after_a_bond(uint64_t bonds, uint64_t joined, uint64_t *carry)
{
    uint64_t either = bonds | joined;
    uint64_t carries = (either + bonds + *carry) ^ either ^ bonds;
    *carry = (bonds | (joined & carries)) >> 63;
    return carries & joined;
}

typedef uint32_t labels __attribute__((vector_size(sizeof(lanes))));
typedef uint16_t short_labels __attribute__((vector_size(sizeof(lanes) / 2)));
enum { LABELS = sizeof(labels) / sizeof(uint32_t) };

/* Makes each of these runs, and a few after them, its own parent. */
static inline void make_roots(uint32_t *parent, uint32_t begin, uint32_t end)
{
    static const uint32_t steps[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    labels runs;
    memcpy(&runs, steps, sizeof runs);
    runs += begin;
    for (size_t run = begin; run < end; run += LABELS, runs += LABELS)
        memcpy(parent + run, &runs, sizeof runs);
}

static inline void widen(uint32_t *out, const uint16_t *ranks, size_t count, uint32_t base)
{
    for (size_t i = 0; i < count; i += LABELS) {
        short_labels narrow;
        memcpy(&narrow, ranks + i, sizeof narrow);
        labels wide = __builtin_convertvector(narrow, labels) + base;
        memcpy(out + i, &wide, sizeof wide);
    }
}

static inline void queue_unions(struct unions *unions, const struct link_list *list, size_t count,
                                uint32_t base, uint32_t above_base)
{
    widen(unions->a + unions->count, list->run, count, base);
    widen(unions->b + unions->count, list->above, count, above_base);
    unions->count += count;
}

static void label_strip(struct square *square, const struct band *band, const uint64_t *up_bonds,
                        size_t begin, struct cursor *cursor, struct scratch *scratch)
{
    const size_t size = square->size, end = MIN(begin + STRIP_WORDS, band->end_word);
    const size_t second_row = band->first_site + size;
    const uint64_t *run_starts = square->run_starts;
    uint32_t *runs_before = band->runs_before;
    struct link_list *first_list = &scratch->firsts, *other_list = &scratch->others;
    struct links firsts = {first_list->run, first_list->above};
    struct links others = {other_list->run, other_list->above};
    const struct cursor start = *cursor;
    struct cursor at = start;
    for (size_t word = begin; word < end; word++) {
        size_t site = word * WORD_BITS;
        uint64_t starts = run_starts[word];
        uint64_t starts_above = bits_at(run_starts, (ptrdiff_t)site - (ptrdiff_t)size);
        uint64_t up = up_bonds[word];
        if (__builtin_expect(site < second_row, 0)) {
            up &= ~low_bits(second_row - site);
            starts_above &= ~low_bits(second_row - site);
        }
        uint64_t later = after_a_bond(up, ~starts, &at.first_carry);
        uint64_t loops = after_a_bond(up, ~(starts | starts_above), &at.loop_carry);

        struct word_runs runs = {ranks_of(starts), ranks_of(starts_above), at.runs - start.runs,
                                 at.runs_above - start.runs_above};
        links_append(&firsts, up & ~later, &runs, 24);
        links_append(&others, up & later & ~loops, &runs, 8);
        __builtin_prefetch(square->parent + at.runs + PREFETCH_RUNS, 1);
        __builtin_prefetch(square->parent + at.runs + LINE_RUNS + PREFETCH_RUNS, 1);
        runs_before[word] = at.runs;
        at.runs += count_bits(starts);
        at.runs_above += count_bits(starts_above);
    }
    runs_before[end] = at.runs;
    *cursor = at;

    /* Rank 1 is a strip's first run; rank 0 is the one that reaches in from before it. */
    uint32_t *here = square->parent + start.runs - 1;
    const uint32_t *above = square->parent + start.runs_above - 1;
    make_roots(square->parent, start.runs, at.runs);
#pragma GCC unroll 4
    for (size_t i = 0, count = (size_t)(firsts.run - first_list->run); i < count; i++)
        here[first_list->run[i]] = above[first_list->above[i]];
    queue_unions(&scratch->unions, other_list, (size_t)(others.run - other_list->run),
                 start.runs - 1, start.runs_above - 1);
    unions_settle(&scratch->unions, square->parent, UNIONS_DEFERRED);
}

/* Joins the first run of each row to its last. */
static void wrap_rows(struct square *square, const struct band *band, const uint64_t *left_bonds,
                      struct unions *unions)
{
    uint32_t first = band->first_run;
    for (size_t site = band->first_site; site < band->end_site;) {
        size_t count = unions->count;
        size_t end = MIN(site + STRIP_LINKS * square->size, band->end_site);
        for (; site < end; site += square->size) {
            uint32_t next = runs_before_site(square, band, site + square->size);
            unions->a[count] = first;
            unions->b[count] = next - 1;
            count += left_bonds[site / WORD_BITS] >> site % WORD_BITS & 1;
            first = next;
        }
        unions->count = count;
        if (site < band->end_site)
            unions_settle(unions, square->parent, UNIONS_DEFERRED);
    }
}

/* Joins the first row to the last, in a lattice of one band. */
static void wrap_columns(struct square *square, const uint64_t *up_bonds, struct scratch *scratch)
{
    struct unions *unions = &scratch->unions;
    struct link_list *list = &scratch->others;
    const size_t size = square->size, last_row = square->sites - size;
    uint64_t carry = 0;
    for (size_t x = 0; x < size; x += WORD_BITS) {
        if (unions->count > UNIONS_CAPACITY - LINK_SLACK)
            unions_settle(unions, square->parent, UNIONS_DEFERRED);
        uint64_t up = up_bonds[x / WORD_BITS] & low_bits(size - x);
        uint64_t starts = square->run_starts[x / WORD_BITS];
        uint64_t starts_above = bits_at(square->run_starts, (ptrdiff_t)(last_row + x));
        uint64_t loops = after_a_bond(up, ~(starts | starts_above), &carry);

        struct links links = {list->run, list->above};
        struct word_runs runs = {ranks_of(starts), ranks_of(starts_above), 0, 0};
        links_append(&links, up & ~loops, &runs, 0);
        queue_unions(unions, list, (size_t)(links.run - list->run),
                     runs_before_site(square, square->bands, x) - 1,
                     runs_before_site(square, square->bands, last_row + x) - 1);
    }
}

void KERNEL(label)(struct square *square, const struct band *band, const struct bond_planes *bonds)
{
    struct cursor cursor = {.runs = band->first_run, .runs_above = band->first_run};
    struct scratch scratch;
    scratch.unions.count = 0;
    for (size_t word = band->first_word; word < band->end_word; word += STRIP_WORDS)
        label_strip(square, band, bonds->to[UP], word, &cursor, &scratch);
    wrap_rows(square, band, bonds->to[LEFT], &scratch.unions);
    if (square->band_count == 1)
        wrap_columns(square, bonds->to[UP], &scratch);
    unions_settle(&scratch.unions, square->parent, 0);
}
