/* The counting behind plane_sums.h. It is built once for each instruction set. */
#include "engine/base/memory.h"
#include "engine/measure/plane_sums.h"

/* A patch is up to 64 columns of so many rows, which a byte can count. */
enum { PATCH_ROWS = 248 };

struct patch {
    size_t column, width;
    size_t row, height;
};

/* Copies a patch of a plane, one row to a word. */
static void copy_patch(const struct grid *grid, const uint64_t *plane, struct patch patch,
                       uint64_t *restrict out)
{
    const size_t stride = grid->sides[0], first = patch.row * stride + patch.column;
    const uint64_t columns = low_bits(patch.width);
    if (stride % 8 == 0) {
        /* Rows that start at a byte need no shift. */
        for (size_t i = 0; i < patch.height; i++) {
            uint64_t row;
            memcpy(&row, (const uint8_t *)plane + first / 8 + i * (stride / 8), sizeof row);
            out[i] = row & columns;
        }
        return;
    }
    for (size_t i = 0; i < patch.height; i++)
        out[i] = bits_at(plane, (ptrdiff_t)(first + i * stride)) & columns;
}

/* Each column has a byte to count in: column x has byte x / 8 of word x % 8. */
static void add_columns(const struct plane_sums *sums, struct patch patch, const uint64_t *rows,
                        struct set_counts *counts)
{
    uint64_t columns[WORD_BITS];
    for (size_t first = 0; first < BLOCK_WORDS; first += LANES) {
        lanes tally = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < patch.height; i++)
            tally += lanes_of(rows[i]) >> lanes_counting(first) & LOW_BIT_OF_BYTES;
        for (size_t x = first; x < WORD_BITS; x += 8, tally >>= 8)
            lanes_store(columns + x, tally & 0xff);
    }
    const int32_t *cosine = sums->by_column.cosine + patch.column;
    const int32_t *sine = sums->by_column.sine + patch.column;
    int64_t cosines = 0, sines = 0;
    for (size_t x = 0; x < patch.width; x++) {
        cosines += (int64_t)columns[x] * cosine[x];
        sines += (int64_t)columns[x] * sine[x];
    }
    counts->of[WEIGHT_WAVES] += cosines;
    counts->of[WEIGHT_WAVES + 1] += sines;
}

static void add_rows(const struct row_wave *wave, struct patch patch, const uint64_t *rows,
                     struct set_counts *counts)
{
    const int32_t *cosine = wave->by_row.cosine + patch.row, *sine = wave->by_row.sine + patch.row;
    int64_t cosines = 0, sines = 0;
    for (size_t i = 0; i < patch.height; i++) {
        const int64_t count = __builtin_popcountll(rows[i] & wave->columns);
        cosines += count * cosine[i];
        sines += count * sine[i];
    }
    counts->of[WEIGHT_WAVES + 2 * wave->axis] += cosines;
    counts->of[WEIGHT_WAVES + 2 * wave->axis + 1] += sines;
}

/* Adds the sites that are set in a patch's rows. */
static void add_set(const struct plane_sums *sums, struct patch patch, const uint64_t *rows,
                    struct set_counts *counts)
{
    int64_t all = 0, first = 0;
    for (size_t i = 0; i < patch.height; i++)
        all += __builtin_popcountll(rows[i]);
    for (size_t i = 0; sums->is_bipartite && i < patch.height; i++)
        first += __builtin_popcountll(rows[i] & sums->first_sublattice[patch.row + i]);
    counts->of[WEIGHT_UNIFORM] += all;
    counts->of[WEIGHT_STAGGERED] += first;
    if (sums->wave_axes & 1)
        add_columns(sums, patch, rows, counts);
    for (size_t i = 0; i < sums->row_wave_count; i++)
        add_rows(&sums->row_waves[i], patch, rows, counts);
}

static void count_patch(const struct plane_sums *sums, struct patch patch, struct set_counts *sets)
{
    const struct field_planes *fields = sums->spins->fields;
    _Alignas(CACHE_LINE) uint64_t digits[2 * MAX_FIELD_PLANES][PATCH_ROWS], set[PATCH_ROWS];
    size_t count = 0;
    for (const struct field_planes *field = fields; field < fields + SPIN_FIELDS; field++)
        for (size_t i = 0; i < field->count; i++)
            copy_patch(&sums->spins->grid, field->of[i], patch, digits[count++]);
    if (sums->has_ising_fields) {
        for (size_t field = 0; field < count; field++)
            add_set(sums, patch, digits[field], &sets[field]);
        return;
    }
    const uint32_t r = fields[FIELD_TAU].states;
    for (uint32_t state = 1; state <= sums->set_count; state++) {
        /* Some digit of the state is 1, so the columns beyond the patch stay clear. */
        const uint32_t wanted = state / r | state % r << fields[FIELD_SIGMA].count;
        for (size_t i = 0; i < patch.height; i++)
            set[i] = UINT64_MAX;
        for (size_t digit = 0; digit < count; digit++)
            for (size_t i = 0; i < patch.height; i++)
                set[i] &= digits[digit][i] ^ ((uint64_t)(wanted >> digit & 1) - 1);
        add_set(sums, patch, set, &sets[state - 1]);
    }
}

/* Among all bonds, or among those that take the second couplings. */
static ALWAYS_INLINE struct broken_bonds count_broken(const struct spin_planes *spins, size_t begin,
                                                      size_t end, bool of_second)
{
    lanes sigmas = {0}, taus = {0}, both = {0};
    for (size_t i = 0; i < spins->grid.direction_count; i++) {
        const struct direction direction = spins->grid.directions[i];
        for (size_t word = begin; word < end; word += LANES) {
            const lanes present =
                lanes_load((of_second ? direction.second : direction.present) + word);
            const lanes sigma = spins_differ(spins, FIELD_SIGMA, &direction, word) & present;
            sigmas += lanes_count_bits(sigma);
            if (spins->fields[FIELD_TAU].count == 0)
                continue;
            const lanes tau = spins_differ(spins, FIELD_TAU, &direction, word) & present;
            taus += lanes_count_bits(tau);
            both += lanes_count_bits(sigma & tau);
        }
    }
    return (struct broken_bonds){lanes_sum(sigmas), lanes_sum(taus), lanes_sum(both)};
}

struct broken_bonds KERNEL(count_broken)(const struct spin_planes *spins)
{
    return count_broken(spins, 0, round_up(spins->grid.sites, WORD_BITS) / WORD_BITS, false);
}

void KERNEL(count)(struct plane_sums *sums, size_t share)
{
    const struct grid *grid = &sums->spins->grid;
    const size_t shares = sums->share_count, blocks = grid->words / BLOCK_WORDS;
    struct plane_share *own = &sums->shares[share];
    const size_t begin = share * blocks / shares * BLOCK_WORDS;
    const size_t end = MIN((share + 1) * blocks / shares * BLOCK_WORDS,
                           round_up(grid->sites, WORD_BITS) / WORD_BITS);
    own->broken = count_broken(sums->spins, begin, end, false);
    if (system_is_disordered(sums->spins->system))
        own->second_broken = count_broken(sums->spins, begin, end, true);
    if (sums->set_count == 0)
        return;
    memset(own->sets, 0, sums->set_count * sizeof *own->sets);
    const size_t end_row = (share + 1) * sums->rows / shares;
    for (size_t row = share * sums->rows / shares; row < end_row; row += PATCH_ROWS) {
        for (size_t column = 0; column < grid->sides[0]; column += WORD_BITS) {
            const struct patch patch = {column, MIN(grid->sides[0] - column, WORD_BITS), row,
                                        MIN(end_row - row, PATCH_ROWS)};
            count_patch(sums, patch, own->sets);
        }
    }
}
