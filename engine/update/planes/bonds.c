/* Draws a vector of bonds at a time, each with its own probability, exact to 64 bits.
 *
 * Write p in binary, 0.d1 d2 d3... Toss a fair coin until it first shows heads, at toss k, and
 * answer dk: the answer is 1 with probability d1/2 + d2/4 + ... = p. One random word is one toss
 * for 64 bonds. After EARLY_DIGITS tosses one bond in 4096 is still open, and is settled alone.
 *
 * Each tile has a generator for each word position of a block. They never interact, so vectors
 * of any width draw the same bits. */
#include "engine/base/memory.h"
#include "engine/update/planes/kernel.h"

enum { EARLY_DIGITS = 12 };

struct generators {
    lanes state[4];
};

/* The thresholds of one set of couplings, with each digit spread over a word. */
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

static struct digits digits_of(const struct bond_odds *odds)
{
    struct digits digits;
    uint64_t changed = odds->threshold[0] ^ odds->threshold[1];
    for (int k = 0; k < EARLY_DIGITS; k++) {
        digits.of_class_0[k] = -(odds->threshold[0] >> (63 - k) & 1);
        digits.changed_in_class_1[k] = -(changed >> (63 - k) & 1);
    }
    return digits;
}

/* Settles the open bonds by comparing fresh bits with the remaining digits. */
static __attribute__((noinline, cold)) lanes late_bonds(const struct bond_rule *rule,
                                                        const struct stream *stream, size_t word,
                                                        size_t direction, lanes open, lanes class_1,
                                                        lanes second)
{
    lanes bonds = {0};
    for (uint32_t in_use = lanes_in_use(open); in_use; in_use &= in_use - 1) {
        const size_t lane = (size_t)__builtin_ctz(in_use);
        for (uint64_t left = open[lane]; left; left &= left - 1) {
            unsigned bit = (unsigned)__builtin_ctzll(left);
            uint64_t site = (word + lane) * WORD_BITS + bit;
            uint64_t random = stream_block(stream, STREAM_LATE_DIGITS, site).word[direction];
            uint64_t threshold =
                rule->odds[second[lane] >> bit & 1].threshold[class_1[lane] >> bit & 1]
                << EARLY_DIGITS;
            bonds[lane] |= (uint64_t)(random < threshold) << bit;
        }
    }
    return bonds;
}

static ALWAYS_INLINE lanes digit_of(const struct digits *digits, int k, lanes class_1)
{
    return (class_1 & digits->changed_in_class_1[k]) ^ digits->of_class_0[k];
}

static ALWAYS_INLINE lanes should_differ(const struct bond_odds *odds, lanes class_1)
{
    return lanes_select(class_1, lanes_of(-(uint64_t)odds->antiferromagnetic[1]),
                        lanes_of(-(uint64_t)odds->antiferromagnetic[0]));
}

/* With disorder, one more plane chooses between the odds of the two sets of couplings. */
static ALWAYS_INLINE lanes draw_bonds(const struct spin_planes *spins, const struct bond_rule *rule,
                                      const struct digits *digits, const struct stream *stream,
                                      struct generators *generators, size_t word, size_t index,
                                      bool is_disordered)
{
    const struct direction *direction = &spins->grid.directions[index];
    lanes class_1 = rule->given ? lanes_load(rule->given->to[index] + word)
                                : spins_differ(spins, rule->held, direction, word);
    const lanes second = is_disordered ? lanes_load(direction->second + word) : (lanes){0};
    const lanes wanted = lanes_select(second, should_differ(&rule->odds[1], class_1),
                                      should_differ(&rule->odds[0], class_1));
    lanes open = ~(spins_differ(spins, rule->moving, direction, word) ^ wanted) &
                 lanes_load(direction->present + word);
    lanes bonds = {0};
#pragma GCC unroll 12
    for (int k = 0; k < EARLY_DIGITS; k++) {
        lanes heads = toss(generators);
        lanes digit = lanes_select(second, digit_of(&digits[1], k, class_1),
                                   digit_of(&digits[0], k, class_1));
        bonds |= open & heads & digit;
        open &= ~heads;
    }
    if (lanes_in_use(open))
        bonds |= late_bonds(rule, stream, word, index, open, class_1, second);
    return bonds;
}

/* How many tries leave at most one site in 1024 without a state. */
static size_t early_tries(const struct field_planes *field)
{
    const double refused = 1 - (double)field->states / (1U << field->count);
    double left = refused;
    size_t tries = 1;
    for (; left > 0x1p-10; tries++)
        left *= refused;
    return tries;
}

/* Gives each of the open sites a state on its own, from the word that no direction uses. */
static __attribute__((noinline, cold)) void late_states(struct clusters *clusters,
                                                        const struct field_planes *field,
                                                        const struct stream *stream, size_t word,
                                                        lanes open)
{
    for (size_t lane = 0; lane < LANES; lane++, word++) {
        for (uint64_t left = open[lane]; left; left &= left - 1) {
            const uint64_t bit = left & -left, site = word * WORD_BITS + count_bits(bit - 1);
            const uint32_t state = scale_below(
                stream_block(stream, STREAM_LATE_DIGITS, site).word[MAX_DIRECTIONS], field->states);
            for (size_t i = 0; i < field->count; i++)
                clusters->coins[i][word] =
                    (clusters->coins[i][word] & ~bit) | (state >> i & 1 ? bit : 0);
        }
    }
}

/* Deals each of the open sites one of a field's states, by tossing all its digits again for as long
 * as they make too great a number. The comparison runs up from the lowest digit: a digit that
 * differs from the last state's decides, and one that does not leaves it to those below. */
static ALWAYS_INLINE void draw_states(struct clusters *clusters, const struct field_planes *field,
                                      size_t tries, const struct stream *stream,
                                      struct generators *generators, size_t word, lanes open)
{
    const uint64_t last = field->states - 1;
    lanes coins[MAX_FIELD_PLANES];
    for (size_t i = 0; i < field->count; i++)
        coins[i] = open;
    for (; tries > 0; tries--) {
        lanes greater = {0};
        for (size_t i = 0; i < field->count; i++) {
            const lanes digit = toss(generators), limit = lanes_of(-(last >> i & 1));
            coins[i] = lanes_select(open, digit, coins[i]);
            greater = lanes_select(digit ^ limit, digit, greater);
        }
        open &= greater;
    }
    for (size_t i = 0; i < field->count; i++)
        lanes_store(clusters->coins[i] + word, coins[i]);
    if (lanes_in_use(open))
        late_states(clusters, field, stream, word, open);
}

static ALWAYS_INLINE void draw_tiles(struct clusters *clusters, const struct bond_rule *rule,
                                     const struct stream *stream, const struct bond_planes *out,
                                     size_t first_tile, size_t end_tile, bool is_disordered)
{
    const struct grid *grid = &clusters->spins.grid;
    const struct field_planes *moving = &clusters->spins.fields[rule->moving];
    const struct digits digits[2] = {digits_of(&rule->odds[0]), is_disordered
                                                                    ? digits_of(&rule->odds[1])
                                                                    : (struct digits){{0}, {0}}};
    const size_t tries = early_tries(moving), words = round_up(grid->sites, WORD_BITS) / WORD_BITS;
    for (size_t tile = first_tile; tile < end_tile; tile++) {
        const struct random_block key = stream_block(stream, STREAM_GENERATOR, tile);
        const size_t begin = tile * TILE_WORDS, end = MIN(begin + TILE_WORDS, words);
        for (size_t lane = 0; lane < BLOCK_WORDS && begin + lane < end; lane += LANES) {
            struct generators generators = generators_seed(&key, lane);
            for (size_t word = begin + lane; word < end; word += BLOCK_WORDS) {
                for (size_t i = 0; i < grid->direction_count; i++)
                    lanes_store(out->to[i] + word,
                                draw_bonds(&clusters->spins, rule, digits, stream, &generators,
                                           word, i, is_disordered));
                const lanes starts = (~lanes_load(out->to[ALONG_ROW] + word) |
                                      lanes_load(grid->directions[ALONG_ROW].edge + word)) &
                                     lanes_load(grid->in_lattice + word);
                lanes_store(clusters->run_starts + word, starts);
                if (moving->count == 1)
                    lanes_store(clusters->coins[0] + word, toss(&generators));
                else
                    draw_states(clusters, moving, tries, stream, &generators, word, starts);
            }
        }
    }
}

/* Each case gets code of its own, so that a clean model pays nothing for the second set. */
void KERNEL(draw)(struct clusters *clusters, const struct bond_rule *rule,
                  const struct stream *stream, const struct bond_planes *out, size_t first_tile,
                  size_t end_tile)
{
    if (system_is_disordered(clusters->spins.system))
        draw_tiles(clusters, rule, stream, out, first_tile, end_tile, true);
    else
        draw_tiles(clusters, rule, stream, out, first_tile, end_tile, false);
}

void KERNEL(count_bonds)(const struct clusters *clusters, const struct band *band, uint64_t out[3])
{
    lanes firsts = {0}, seconds = {0}, both = {0};
    for (size_t i = 0; i < clusters->spins.grid.direction_count; i++) {
        for (size_t word = band->first_word; word < band->end_word; word += LANES) {
            const lanes first = lanes_load(clusters->bonds[0].to[i] + word);
            const lanes second = lanes_load(clusters->bonds[1].to[i] + word);
            firsts += lanes_count_bits(first);
            seconds += lanes_count_bits(second);
            both += lanes_count_bits(first & second);
        }
    }
    out[0] = lanes_sum(firsts);
    out[1] = lanes_sum(seconds);
    out[2] = lanes_sum(both);
}
