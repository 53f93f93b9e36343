/* Draws a vector of bonds at a time, each with its own probability, exact to 64 bits.
 *
 * Write p in binary, 0.d1 d2 d3... Toss a fair coin until it first shows heads, at toss k, and
 * answer dk: the answer is 1 with probability d1/2 + d2/4 + ... = p. One random word is one toss
 * for 64 bonds. After EARLY_DIGITS tosses one bond in 4096 is still open, and is settled alone.
 *
 * Each tile has a generator for each word position of a block. They never interact, so vectors
 * of any width draw the same bits. */
#include "engine/base/memory.h"
#include "engine/update/square/kernel.h"
#include "engine/update/square/lanes.h"

enum { EARLY_DIGITS = 12 };

struct generators {
    lanes state[4];
};

/* A rule's thresholds with each digit spread over a word. */
struct digits {
    uint64_t of_class_0[EARLY_DIGITS];
    uint64_t changed_in_class_1[EARLY_DIGITS];
};

/* The SplitMix64 finaliser turns one Philox block into unrelated states for each lane. */
static inline struct generators generators_seed(const struct random_block *key, size_t first_lane)
{
    struct generators generators;
    for (int i = 0; i < 4; i++) {
        lanes z = key->word[i] + lanes_counting(first_lane) * UINT64_C(0x9e3779b97f4a7c15);
        z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
        z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
        generators.state[i] = z ^ z >> 31;
    }
    return generators;
}

static ALWAYS_INLINE lanes toss(struct generators *generators)
{
    lanes heads;
    XOSHIRO_STEP(lanes, generators->state, heads);
    return heads;
}

static struct digits digits_of(const struct bond_rule *rule)
{
    struct digits digits;
    uint64_t changed = rule->odds.threshold[0] ^ rule->odds.threshold[1];
    for (int k = 0; k < EARLY_DIGITS; k++) {
        digits.of_class_0[k] = -(rule->odds.threshold[0] >> (63 - k) & 1);
        digits.changed_in_class_1[k] = -(changed >> (63 - k) & 1);
    }
    return digits;
}

/* Settles the open bonds by comparing fresh bits with the remaining digits. */
static __attribute__((noinline, cold)) lanes late_bonds(const struct bond_rule *rule,
                                                        const struct stream *stream, size_t word,
                                                        enum direction direction, lanes open,
                                                        lanes class_1)
{
    lanes bonds = {0};
    for (size_t lane = 0; lane < LANES; lane++) {
        for (uint64_t left = open[lane]; left; left &= left - 1) {
            unsigned bit = (unsigned)__builtin_ctzll(left);
            uint64_t site = (word + lane) * WORD_BITS + bit;
            uint64_t random = stream_block(stream, STREAM_LATE_DIGITS, site).word[direction];
            uint64_t threshold = rule->odds.threshold[class_1[lane] >> bit & 1] << EARLY_DIGITS;
            bonds[lane] |= (uint64_t)(random < threshold) << bit;
        }
    }
    return bonds;
}

static ALWAYS_INLINE lanes draw_bonds(const struct square *square, const struct bond_rule *rule,
                                      const struct digits *digits, const struct stream *stream,
                                      struct generators *generators, size_t word,
                                      enum direction direction)
{
    lanes class_1 = rule->given ? lanes_load(rule->given->to[direction] + word)
                                : differs(square, rule->held, word, direction);
    lanes should_differ =
        lanes_select(class_1, lanes_of(-(uint64_t)rule->odds.antiferromagnetic[1]),
                     lanes_of(-(uint64_t)rule->odds.antiferromagnetic[0]));
    lanes open = ~(differs(square, rule->moving, word, direction) ^ should_differ) &
                 lanes_load(square->in_lattice + word);
    lanes bonds = {0};
#pragma GCC unroll 12
    for (int k = 0; k < EARLY_DIGITS; k++) {
        lanes heads = toss(generators);
        lanes digit = (class_1 & digits->changed_in_class_1[k]) ^ digits->of_class_0[k];
        bonds |= open & heads & digit;
        open &= ~heads;
    }
    if (lanes_any(open))
        bonds |= late_bonds(rule, stream, word, direction, open, class_1);
    return bonds;
}

void KERNEL(draw)(struct square *square, const struct bond_rule *rule, const struct stream *stream,
                  const struct bond_planes *out, size_t first_tile, size_t end_tile)
{
    const struct digits digits = digits_of(rule);
    for (size_t tile = first_tile; tile < end_tile; tile++) {
        const struct random_block key = stream_block(stream, STREAM_GENERATOR, tile);
        const size_t begin = tile * TILE_WORDS, end = MIN(begin + TILE_WORDS, square->words);
        for (size_t lane = 0; lane < BLOCK_WORDS; lane += LANES) {
            struct generators generators = generators_seed(&key, lane);
            for (size_t word = begin + lane; word < end; word += BLOCK_WORDS) {
                lanes left = draw_bonds(square, rule, &digits, stream, &generators, word, LEFT);
                lanes up = draw_bonds(square, rule, &digits, stream, &generators, word, UP);
                lanes starts = ~left | lanes_load(square->row_starts + word);
                lanes_store(out->to[LEFT] + word, left);
                lanes_store(out->to[UP] + word, up);
                lanes_store(square->run_starts + word,
                            starts & lanes_load(square->in_lattice + word));
                lanes_store(square->coins + word, toss(&generators));
            }
        }
    }
}
