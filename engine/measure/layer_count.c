/* The kernel of layers.h. It is built once for each instruction set. */
#include "engine/measure/layers.h"

/* Exchanges the upper right and the lower left quarter of every square of this width.
 *   0 1   becomes   0 0
 *   0 0             1 0 */
static ALWAYS_INLINE void swap_quarters(lanes square[WORD_BITS], size_t width)
{
    const size_t half = width / 2;
    const uint64_t left_halves = UINT64_MAX / ((UINT64_C(1) << half) + 1);
    for (size_t top = 0; top < WORD_BITS; top += width) {
        for (size_t row = top; row < top + half; row++) {
            const lanes change = (square[row] >> half ^ square[row + half]) & left_halves;
            square[row] ^= change << half;
            square[row + half] ^= change;
        }
    }
}

/* Transposes a square of 64 by 64 bits in each lane. */
static void transpose(lanes square[WORD_BITS])
{
#pragma GCC unroll 6
    for (size_t width = WORD_BITS; width > 1; width /= 2)
        swap_quarters(square, width);
}

/* Copies 64 bits from each of some rows into one lane. Rows that start at a byte need no shift. */
static void gather_rows(const uint64_t *plane, size_t first, size_t stride, size_t count,
                        uint64_t *out)
{
    const uint8_t *bytes = (const uint8_t *)plane + first / 8;
    if (stride % 8 == 0)
        for (size_t i = 0; i < count; i++)
            memcpy(out + i * LANES, bytes + i * (stride / 8), sizeof *out);
    else
        for (size_t i = 0; i < count; i++)
            out[i * LANES] = bits_at(plane, (ptrdiff_t)(first + i * stride));
}

/* Turns each column of a plane into a stretch. The squares go through the lanes in raster order. */
static void stack_columns(const struct grid *grid, const uint64_t *plane, uint64_t *out)
{
    const size_t columns = grid->sides[0], rows = grid->sites / columns;
    const size_t across = howmany(columns, WORD_BITS), down = howmany(rows, WORD_BITS);
    for (size_t first = 0; first < across * down; first += LANES) {
        const size_t count = MIN(LANES, across * down - first);
        lanes squares[WORD_BITS] = {0};
        for (size_t lane = 0; lane < count; lane++) {
            const size_t x = (first + lane) % across * WORD_BITS,
                         y = (first + lane) / across * WORD_BITS;
            gather_rows(plane, y * columns + x, columns, MIN(WORD_BITS, rows - y),
                        (uint64_t *)squares + lane);
        }
        transpose(squares);
        for (size_t lane = 0; lane < count; lane++) {
            const size_t x = (first + lane) % across * WORD_BITS, word = (first + lane) / across;
            for (size_t i = 0, width = MIN(WORD_BITS, columns - x); i < width; i++)
                out[(x + i) * down + word] = squares[i][lane];
        }
    }
}

static void stack_stretches(const struct layers *layers, size_t length, const uint64_t *plane,
                            uint64_t *out)
{
    const struct layering *layering = &layers->layering;
    const size_t words = howmany(length, WORD_BITS), stretches = layering->words / words;
    if (stretches == 1 && length % WORD_BITS == 0) {
        memcpy(out, plane, layering->count * words * sizeof *out);
        return;
    }
    for (size_t i = 0; i < stretches; i++) {
        for (size_t word = 0; word < words; word++) {
            const uint64_t sites = layers->in_layer[word];
            const size_t first = i * layering->count * length + word * WORD_BITS;
            for (size_t layer = 0, count = layering->count; layer < count; layer++)
                out[(layer * stretches + i) * words + word] =
                    bits_at(plane, (ptrdiff_t)(first + layer * length)) & sites;
        }
    }
}

static void extend(const struct layers *layers, uint64_t *words)
{
    const struct layering *layering = &layers->layering;
    const size_t count = (layering->extended_count - layering->count) * layering->words;
    uint64_t *copy =
        memcpy(words + layering->count * layering->words, words, count * sizeof *words);
    for (size_t i = 0; layering->boundary == BOUNDARY_ANTIPERIODIC && i < count; i++)
        copy[i] ^= layers->in_layer[i % layering->words];
}

static void stack(struct layers *layers, const struct spin_planes *spins)
{
    const struct layering *layering = &layers->layering;
    const size_t length = layering->stretch, words = howmany(length, WORD_BITS);
    for (size_t word = 0; word < layering->words; word++)
        layers->in_layer[word] = low_bits(length - word % words * WORD_BITS);
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        for (size_t i = 0; i < layers->fields[field].count; i++) {
            uint64_t *out = layers->fields[field].of[i];
            if (layering->axis == 0)
                stack_columns(&spins->grid, spins->fields[field].of[i], out);
            else
                stack_stretches(layers, length, spins->fields[field].of[i], out);
            extend(layers, out);
        }
    }
}

static ALWAYS_INLINE lanes differing(const struct field_planes *field, size_t digits, size_t word,
                                     size_t offset)
{
    lanes differs = {0};
    for (size_t i = 0; i < digits; i++)
        differs |= lanes_load(field->of[i] + word) ^ lanes_load(field->of[i] + word + offset);
    return differs;
}

/* Some runs of words, and how far on their partners are. */
struct comparison {
    size_t length, stride, end, offset;
};

struct tallies {
    lanes sigma, tau, both;
};

static ALWAYS_INLINE void compare_words(const struct layers *layers, const size_t digits[2],
                                        size_t word, size_t offset, lanes used,
                                        struct tallies *tallies)
{
    const lanes sigma = differing(&layers->fields[0], digits[0], word, offset) & used;
    tallies->sigma += lanes_count_bits(sigma);
    if (digits[1] == 0)
        return;
    const lanes tau = differing(&layers->fields[1], digits[1], word, offset) & used;
    tallies->tau += lanes_count_bits(tau);
    tallies->both += lanes_count_bits(sigma & tau);
}

static ALWAYS_INLINE struct broken_bonds compare_with(const struct layers *layers,
                                                      const size_t digits[2], struct comparison c)
{
    const size_t whole = c.length / LANES * LANES;
    const lanes rest = (lanes)(lanes_counting(whole) < c.length);
    struct tallies tallies = {0};
    for (size_t first = 0; first < c.end; first += c.stride) {
        for (size_t word = first; word < first + whole; word += LANES)
            compare_words(layers, digits, word, c.offset, lanes_of(UINT64_MAX), &tallies);
        if (whole < c.length)
            compare_words(layers, digits, first + whole, c.offset, rest, &tallies);
    }
    return (struct broken_bonds){lanes_sum(tallies.sigma), lanes_sum(tallies.tau),
                                 lanes_sum(tallies.both)};
}

static struct broken_bonds compare(const struct layers *layers, size_t distance, size_t stride,
                                   size_t end)
{
    const size_t words = layers->layering.words, step = stride > 1 ? stride : end;
    const struct comparison c = {(stride > 1 ? 1 : end) * words, step * words, end * words,
                                 distance * words};
    const size_t digits[2] = {layers->fields[0].count, layers->fields[1].count};
    /* The usual cases get code of their own, with no loops over digits. */
    if (digits[0] == 1 && digits[1] == 0)
        return compare_with(layers, (size_t[]){1, 0}, c);
    if (digits[0] == 1 && digits[1] == 1)
        return compare_with(layers, (size_t[]){1, 1}, c);
    if (digits[0] == 2 && digits[1] == 0)
        return compare_with(layers, (size_t[]){2, 0}, c);
    return compare_with(layers, digits, c);
}

/* Stores the low byte of each word. */
static inline void store_bytes(uint8_t *out, lanes value)
{
#if defined(__AVX512F__)
    _mm_storel_epi64((void *)out, _mm512_cvtepi64_epi8((__m512i)value));
#else
    for (size_t lane = 0; lane < LANES; lane++)
        out[lane] = (uint8_t)value[lane];
#endif
}

/* Counts the sites of each word that have a state. Padding counts as state 0. */
static void count_words(const struct layers *layers, struct joint_state state, size_t end)
{
    const bool is_product = state.of[0] == ANY_STATE && state.of[1] == ANY_STATE;
    const uint64_t *planes[2 * MAX_FIELD_PLANES];
    uint64_t negations[2 * MAX_FIELD_PLANES];
    size_t digits = 0;
    for (size_t field = 0; field < 2; field++) {
        for (size_t i = 0; state.of[field] != ANY_STATE && i < layers->fields[field].count; i++) {
            planes[digits] = layers->fields[field].of[i];
            negations[digits++] = (uint64_t)(state.of[field] >> i & 1) - 1;
        }
    }
    const uint64_t *sigma = layers->fields[0].of[0], *tau = layers->fields[1].of[0];
    uint8_t *out = layers->word_counts;
    for (size_t word = 0; word < end; word += LANES) {
        lanes sites =
            is_product ? lanes_load(sigma + word) ^ lanes_load(tau + word) : lanes_of(UINT64_MAX);
        for (size_t i = 0; i < digits; i++)
            sites &= lanes_load(planes[i] + word) ^ negations[i];
        store_bytes(out + word, lanes_count_bits(sites));
    }
}

/* Bytes of at most 64 are added in pairs, and a product then gathers the four sums at the top.
 *   bytes  1 2 3 4 5 6 7 8   give 3 7 11 15, and then 36 */
static inline uint32_t sum_bytes(uint64_t bytes)
{
    const uint64_t pairs = (bytes + (bytes >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    return (uint32_t)(pairs * UINT64_C(0x0001000100010001) >> 48);
}

static bool holds_padding(struct joint_state state)
{
    return MIN(state.of[0], state.of[1]) == 0 &&
           (MAX(state.of[0], state.of[1]) == 0 || MAX(state.of[0], state.of[1]) == ANY_STATE);
}

static void count(struct layers *layers, struct joint_state state, int32_t offset, int32_t factor)
{
    const struct layering layering = layers->layering;
    const size_t words = layering.words, whole = (words - 1) / 8 * 8;
    const size_t counted =
        layering.boundary == BOUNDARY_PERIODIC ? layering.count : layering.extended_count;
    const uint64_t last_bytes = low_bits(8 * (words - whole));
    if (holds_padding(state))
        offset -= factor * (int32_t)(words * WORD_BITS - layering.sites);
    count_words(layers, state, counted * words);
    int32_t *amounts = layers->amounts;
    const uint8_t *counts = layers->word_counts;
    for (size_t layer = 0; layer < counted; layer++, counts += words) {
        uint64_t bytes;
        uint32_t sum = 0;
        for (size_t word = 0; word < whole; word += 8)
            sum += sum_bytes(*(uint64_t *)memcpy(&bytes, counts + word, sizeof bytes));
        sum += sum_bytes(*(uint64_t *)memcpy(&bytes, counts + whole, sizeof bytes) & last_bytes);
        amounts[layer] = offset + factor * (int32_t)sum;
    }
    memcpy(amounts + counted, amounts, (layering.extended_count - counted) * sizeof *amounts);
    for (size_t layer = 0; layer < layering.extended_count; layer++)
        layers->short_amounts[layer] = (int16_t)amounts[layer];
}

static int64_t correlate(const struct layers *layers, size_t distance, size_t end)
{
    if (layers->layering.sites * layers->layering.sites * layers->layering.count <= INT32_MAX) {
        const int16_t *amounts = layers->short_amounts;
        int32_t sum = 0;
        for (size_t i = 0; i < end; i++)
            sum += amounts[i] * amounts[i + distance];
        return sum;
    }
    int64_t sum = 0;
    for (size_t i = 0; i < end; i++)
        sum += (int64_t)layers->amounts[i] * layers->amounts[i + distance];
    return sum;
}

const struct layer_kernel KERNEL(layer_kernel) = {stack, compare, count, correlate};
