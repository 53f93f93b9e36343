/* Flips the clusters. Every run starts with the coins of its first site. A parent comes before its
 * children, so one pass in order then hands each root's coins to its whole cluster. */
#include "engine/base/memory.h"
#include "engine/update/planes/kernel.h"
#include "engine/update/planes/packing.h"
#include "engine/update/unions.h"

enum { STRIP_WORDS = 64 };

/* Extends each chosen start over its run: the carry of an addition ripples along it.
 *   starts  1 0 0 1 0 1 0
 *   chosen  1 0 0 0 0 1 0
 *   result  1 1 1 0 0 1 1 */
static inline lanes fill_runs(lanes starts, lanes chosen)
{
    const lanes joined = ~starts;
    return chosen | (joined & ~(joined + (chosen << 1)));
}

/* Whether any of a line of runs has a parent before `first`. */
static inline bool has_parent_before(const uint32_t *parents, uint32_t first)
{
    labels before = {0};
    for (size_t i = 0; i < LINE_RUNS; i += LABELS) {
        labels some;
        memcpy(&some, parents + i, sizeof some);
        before |= (labels)(some < first);
    }
    return lanes_in_use((lanes)before);
}

/* Another thread is working on the coins of an earlier band's runs, so a cluster that starts there
 * has its coins read from the planes. */
static void inherit_coins_across_bands(struct clusters *clusters, const struct band *band,
                                       size_t run, size_t end, size_t planes)
{
    const uint32_t *parent = clusters->parent, first = band->first_run;
    uint8_t *coins = clusters->run_coins;
    for (; run < end; run++) {
        if (parent[run] >= first) {
            coins[run] = coins[parent[run]];
            continue;
        }
        const size_t site = site_of_run(clusters, unions_root(parent, parent[run]));
        coins[run] = 0;
        for (size_t i = 0; i < planes; i++)
            coins[run] |= (uint8_t)(bit_at(clusters->coins[i], site) << i);
    }
}

/* Also spoils the coins of a few runs from `end` on, which are not yet set. */
static ALWAYS_INLINE void inherit_coins(struct clusters *clusters, const struct band *band,
                                        size_t run, size_t end, size_t planes)
{
    const uint32_t *parent = clusters->parent, first = band->first_run;
    const bool follows_others = band->first_site > 0;
    uint8_t *coins = clusters->run_coins;
    for (; run < end; run += LINE_RUNS) {
        __builtin_prefetch(parent + run + PREFETCH_RUNS);
        __builtin_prefetch(coins + run + PREFETCH_RUNS * sizeof *parent, 1);
        if (follows_others && has_parent_before(parent + run, first)) {
            inherit_coins_across_bands(clusters, band, run, MIN(run + LINE_RUNS, end), planes);
            continue;
        }
#pragma GCC unroll 16
        for (size_t i = run; i < run + LINE_RUNS; i++)
            coins[i] = coins[parent[i]];
    }
}

/* Gives every run that starts in `count` words from `begin` the coins of its cluster. */
static ALWAYS_INLINE void deal_coins(struct clusters *clusters, const struct band *band,
                                     size_t begin, size_t count, size_t planes,
                                     const packing *packings)
{
    const uint32_t *runs_before = clusters->runs_before + begin;
    const uint32_t end = begin + count < band->end_word ? runs_before[count] : band->end_run;
    uint8_t *coins = clusters->run_coins;
    uint64_t packed[MAX_FIELD_PLANES][STRIP_WORDS];
    for (size_t i = 0; i < count; i += LANES) {
        const lanes reaches_in = ~lanes_load(clusters->run_starts + begin + i) & 1;
        for (size_t plane = 0; plane < planes; plane++)
            lanes_store(packed[plane] + i,
                        pack(clusters->coins[plane] + begin + i, &packings[i / LANES]) >>
                            reaches_in);
    }
    for (size_t i = 0; i < count; i++)
        planes_to_bytes(coins + runs_before[i], packed[0] + i, STRIP_WORDS, planes);
    inherit_coins(clusters, band, runs_before[0], end, planes);
}

/* Words are taken one by one, each as if a run started at its first site. */
static ALWAYS_INLINE void flip_strip(struct clusters *clusters, const struct band *band,
                                     const struct bond_rule *rule, size_t begin, size_t planes)
{
    const size_t count = MIN(STRIP_WORDS, band->end_word - begin);
    const uint64_t *run_starts = clusters->run_starts + begin;
    const uint64_t *in_lattice = clusters->spins.grid.in_lattice + begin;
    const uint32_t *runs_before = clusters->runs_before + begin;
    const uint8_t *coins = clusters->run_coins;
    packing packings[STRIP_WORDS / LANES];
    for (size_t i = 0; i < count; i += LANES)
        packings[i / LANES] = packing_of(lanes_load(run_starts + i) | 1);
    deal_coins(clusters, band, begin, count, planes, packings);

    uint64_t *product = clusters->spins.fields[field_product(rule->moving, rule->held)].of[0];
    for (size_t plane = 0; plane < planes; plane++) {
        uint64_t *moving = clusters->spins.fields[rule->moving].of[plane];
        uint64_t packed[STRIP_WORDS];
        for (size_t i = 0; i < count; i++)
            packed[i] = plane_of_bytes(coins + runs_before[i] - (~run_starts[i] & 1), plane);
        for (size_t i = count; i % LANES != 0; i++)
            packed[i] = 0;
        for (size_t i = 0, word = begin; i < count; i += LANES, word += LANES) {
            const lanes set = fill_runs(lanes_load(run_starts + i) | 1,
                                        unpack(packed + i, &packings[i / LANES])) &
                              lanes_load(in_lattice + i);
            lanes_store(moving + word, planes > 1 ? set : set ^ lanes_load(moving + word));
            if (product)
                lanes_store(product + word, set ^ lanes_load(product + word));
        }
    }
}

void KERNEL(flip)(struct clusters *clusters, const struct band *band, const struct bond_rule *rule)
{
    const size_t planes = clusters->spins.fields[rule->moving].count;
    for (size_t begin = band->first_word; begin < band->end_word; begin += STRIP_WORDS) {
        /* The usual case gets code of its own, with no loops over planes. */
        if (planes == 1)
            flip_strip(clusters, band, rule, begin, 1);
        else
            flip_strip(clusters, band, rule, begin, planes);
    }
}
