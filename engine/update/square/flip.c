/* Flips the clusters. Every run starts with the coin of its first site. A parent comes before its
 * children, so one pass in order then hands each root's coin to its whole cluster. */
#include "engine/base/memory.h"
#include "engine/update/square/kernel.h"
#include "engine/update/square/packing.h"

enum { STRIP_WORDS = 64 };

/* Extends each chosen start over its run: the carry of an addition ripples along it.
 *   starts  1 0 0 1 0 1 0
 *   chosen  1 0 0 0 0 1 0
 *   result  1 1 1 0 0 1 1 */
static inline uint64_t fill_runs(uint64_t starts, uint64_t chosen, uint64_t previous_word)
{
    uint64_t joined = ~starts;
    return chosen | (joined & ~(joined + (chosen << 1 | previous_word >> 63)));
}

/* Also spoils the coins of a few runs from `end` on, which are not yet set. */
static inline void inherit_coins(uint8_t *flipped, const uint32_t *parent, size_t run, size_t end)
{
    for (; run < end; run += LINE_RUNS) {
        __builtin_prefetch(parent + run + PREFETCH_RUNS);
        __builtin_prefetch(flipped + run + PREFETCH_RUNS * sizeof *parent, 1);
#pragma GCC unroll 16
        for (size_t i = run; i < run + LINE_RUNS; i++)
            flipped[i] = flipped[parent[i]];
    }
}

/* For `count` words from `begin`, marks the starts of the runs that flip. */
static void choose_runs(struct square *square, const struct band *band, size_t begin, size_t count,
                        uint64_t *chosen)
{
    const uint32_t *parent = square->parent, *runs_before = band->runs_before + begin;
    uint8_t *flipped = square->flipped;
    packing packings[STRIP_WORDS / LANES];
    for (size_t i = 0; i < count; i += LANES) {
        packings[i / LANES] = packing_of(lanes_load(square->run_starts + begin + i));
        pack(chosen + i, square->coins + begin + i, &packings[i / LANES]);
    }
    for (size_t i = 0; i < count; i++)
        bits_to_bytes(flipped + runs_before[i], chosen[i]);
    inherit_coins(flipped, parent, runs_before[0], runs_before[count]);
    for (size_t i = 0; i < count; i++)
        chosen[i] = bytes_to_bits(flipped + runs_before[i]);
    for (size_t i = 0; i < count; i += LANES)
        unpack(chosen + i, &packings[i / LANES]);
}

void KERNEL(flip)(struct square *square, const struct band *band, enum field held)
{
    uint64_t *first = square->spins[(held + 1) % SPIN_FIELDS];
    uint64_t *second = square->spins[(held + 2) % SPIN_FIELDS];
    uint64_t previous = 0;
    for (size_t begin = band->first_word; begin < band->end_word; begin += STRIP_WORDS) {
        const size_t count = MIN(STRIP_WORDS, band->end_word - begin);
        uint64_t flips[STRIP_WORDS];
        choose_runs(square, band, begin, count, flips);
        for (size_t i = 0; i < count; i++)
            previous = flips[i] = fill_runs(square->run_starts[begin + i], flips[i], previous);
        for (size_t i = 0, word = begin; i < count; i += LANES, word += LANES) {
            lanes sites = lanes_load(flips + i) & lanes_load(square->in_lattice + word);
            lanes_store(first + word, lanes_load(first + word) ^ sites);
            lanes_store(second + word, lanes_load(second + word) ^ sites);
        }
    }
}
