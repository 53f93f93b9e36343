/* The measurements of section 4.2 by counting bits. All sums are of integers, so their order
 * does not matter. */
#include "engine/base/memory.h"
#include "engine/update/square/kernel.h"
#include "engine/update/square/lanes.h"

/* A byte can count this many rows. */
enum { TALLY_ROWS = 255 };

/* A byte counter for each of 64 columns. Column x is byte x / 8 of word x % 8. */
struct tally {
    lanes part[BLOCK_WORDS / LANES];
};

static inline void tally_add(struct tally *tally, uint64_t row)
{
    for (size_t i = 0; i < LENGTH(tally->part); i++)
        tally->part[i] += lanes_of(row) >> lanes_counting(i * LANES) & UINT64_C(0x0101010101010101);
}

static inline void tally_collect(const struct tally *tally, size_t width, int32_t *counts)
{
    uint64_t words[BLOCK_WORDS];
    memcpy(words, tally, sizeof words);
    for (size_t x = 0; x < width; x++)
        counts[x] += (int32_t)(words[x % 8] >> (x / 8 * 8) & 0xff);
}

/* Counts the spins of -1 in up to 64 columns from `x`, and up to TALLY_ROWS rows from `top`. */
static inline void count_patch(struct square *square, struct census *census, size_t x, size_t top,
                               size_t bottom)
{
    const size_t size = square->size;
    uint32_t even[SPIN_FIELDS] = {0};
    const uint64_t columns = low_bits(size - x);
    struct tally tallies[SPIN_FIELDS] = {0};
    for (size_t y = top; y < bottom; y++) {
        ptrdiff_t site = (ptrdiff_t)(y * size + x);
        uint64_t sigma = bits_at(square->spins[FIELD_SIGMA], site) & columns;
        uint64_t tau = bits_at(square->spins[FIELD_TAU], site) & columns;
        const uint64_t row[SPIN_FIELDS] = {sigma, tau, sigma ^ tau};
        for (int field = 0; field < SPIN_FIELDS; field++) {
            tally_add(&tallies[field], row[field]);
            square->row_counts[field][y] += (int32_t)count_bits(row[field]);
            even[field] += count_bits(row[field] & UINT64_C(0x5555555555555555) << y % 2);
        }
    }
    for (int field = 0; field < SPIN_FIELDS; field++) {
        tally_collect(&tallies[field], MIN(size - x, WORD_BITS), census->columns[field] + x);
        census->even[field] += even[field];
    }
}

static void count_broken(const struct square *square, struct band *band)
{
    lanes broken[SPIN_FIELDS] = {0};
    for (size_t word = band->first_word; word < band->end_word; word += LANES) {
        lanes sites = lanes_load(square->in_lattice + word);
        for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
            lanes sigma = differs(square, FIELD_SIGMA, word, direction) & sites;
            lanes tau = differs(square, FIELD_TAU, word, direction) & sites;
            broken[FIELD_SIGMA] += lanes_count_bits(sigma);
            broken[FIELD_TAU] += lanes_count_bits(tau);
            broken[FIELD_SIGMA_TAU] += lanes_count_bits(sigma ^ tau);
        }
    }
    for (int field = 0; field < SPIN_FIELDS; field++)
        band->census.broken[field] = lanes_sum(broken[field]);
}

static void count_occupied(const struct square *square, struct band *band)
{
    lanes counts[LENGTH(band->census.occupied)] = {0};
    for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
        for (size_t word = band->first_word; word < band->end_word; word += LANES) {
            lanes m = lanes_load(square->bonds[0].to[direction] + word);
            lanes n = lanes_load(square->bonds[1].to[direction] + word);
            counts[0] += lanes_count_bits(m);
            counts[1] += lanes_count_bits(n);
            counts[2] += lanes_count_bits(m & n);
        }
    }
    for (size_t i = 0; i < LENGTH(counts); i++)
        band->census.occupied[i] = lanes_sum(counts[i]);
}

void KERNEL(count)(struct square *square, struct band *band, bool with_bonds)
{
    const size_t size = square->size, first_row = band->first_site / size,
                 end_row = band->end_site / size;
    count_broken(square, band);
    if (with_bonds)
        count_occupied(square, band);
    for (int field = 0; field < SPIN_FIELDS; field++) {
        memset(square->row_counts[field] + first_row, 0, (end_row - first_row) * sizeof(int32_t));
        memset(band->census.columns[field], 0, size * sizeof(int32_t));
        band->census.even[field] = 0;
    }
    for (size_t top = first_row; top < end_row; top += TALLY_ROWS)
        for (size_t x = 0; x < size; x += WORD_BITS)
            count_patch(square, &band->census, x, top, MIN(top + TALLY_ROWS, end_row));
}

/* |sum of counts[i] exp(2 pi i/L)|^2. Subtracting counts[0] changes nothing in exact arithmetic,
 * and makes a uniform lattice give exactly 0 with rounded cosines too. */
static double first_harmonic(const struct square *square, const int32_t *counts)
{
    int64_t real = 0, imaginary = 0;
    for (size_t i = 0; i < square->size; i++) {
        real += (int64_t)(counts[i] - counts[0]) * square->cosine[i];
        imaginary += (int64_t)(counts[i] - counts[0]) * square->sine[i];
    }
    double a = (double)real / (1 << TWIDDLE_BITS), b = (double)imaginary / (1 << TWIDDLE_BITS);
    return a * a + b * b;
}

void KERNEL(measure)(struct square *square, struct sample *out)
{
    const size_t size = square->size;
    struct census *total = &square->bands[0].census;
    for (int field = 0; field < SPIN_FIELDS; field++) {
        for (size_t i = 1; i < square->band_count; i++) {
            const struct census *part = &square->bands[i].census;
            total->broken[field] += part->broken[field];
            total->even[field] += part->even[field];
            total->occupied[field] += part->occupied[field];
            for (size_t x = 0; x < size; x++)
                total->columns[field][x] += part->columns[field][x];
        }
        int32_t down = 0;
        for (size_t y = 0; y < size; y++)
            down += square->row_counts[field][y];
        double *channel = out->channel + field;
        channel[CHANNEL_ENERGY] = 2 * ((double)square->sites - (double)total->broken[field]);
        channel[CHANNEL_MAGNETIZATION] = (double)square->sites - 2.0 * down;
        channel[CHANNEL_STAGGERED] = size % 2 == 0 ? 2.0 * down - 4.0 * total->even[field] : 0;
        channel[CHANNEL_BONDS] = (double)total->occupied[field];
        /* A spin is 1 - 2 * bit, which makes the 1/2 of (4.10) a 2. */
        channel[CHANNEL_F] = (float)(2 * (first_harmonic(square, square->row_counts[field]) +
                                          first_harmonic(square, total->columns[field])));
    }
}
