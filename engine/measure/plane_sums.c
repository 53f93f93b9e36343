#include "engine/measure/plane_sums.h"

#include <math.h>

static struct wave_table take_table(struct arena *arena, size_t length)
{
    int32_t *cosine = arena_take(arena, length, sizeof(int32_t));
    return (struct wave_table){cosine, arena_take(arena, length, sizeof(int32_t))};
}

/* Writes the wave at one site of the cells along an axis, `stride` entries apart. The first entry
 * takes up the rounding of the others, so that a uniform lattice gives exactly 0. */
static void fill_wave(const struct geometry *geometry, uint32_t axis, uint32_t site,
                      struct wave_table table, size_t first, size_t stride)
{
    int64_t cosines = 0, sines = 0;
    for (uint32_t x = 1; x < geometry->sides[axis]; x++) {
        const double angle = wave_angle(geometry, axis, site, x);
        cosines += table.cosine[first + x * stride] = (int32_t)lround(ldexp(cos(angle), WAVE_BITS));
        sines += table.sine[first + x * stride] = (int32_t)lround(ldexp(sin(angle), WAVE_BITS));
    }
    table.cosine[first] = (int32_t)-cosines;
    table.sine[first] = (int32_t)-sines;
}

static void add_row_wave(struct plane_sums *sums, uint32_t axis, uint32_t site, struct arena *arena)
{
    const struct geometry *geometry = &sums->spins->system->geometry;
    const struct wave_table table = take_table(arena, sums->rows);
    sums->row_waves[sums->row_wave_count++] = (struct row_wave){
        axis, geometry->lattice->cell_sites == 1 ? UINT64_MAX : EVEN_BITS << site, table};
    if (!arena->base)
        return;
    const size_t stride = axis == 1 ? 1 : geometry->sides[1];
    fill_wave(geometry, axis, site, table, 0, stride);
    for (size_t row = 0; row < sums->rows; row++) {
        const size_t alike = row / stride % geometry->sides[axis] * stride;
        table.cosine[row] = table.cosine[alike];
        table.sine[row] = table.sine[alike];
    }
}

static void lay_out_weights(struct plane_sums *sums, struct arena *arena)
{
    const struct geometry *geometry = &sums->spins->system->geometry;
    const uint32_t cell_sites = geometry->lattice->cell_sites;
    if (sums->is_bipartite)
        sums->first_sublattice = arena_take(arena, sums->rows, sizeof(uint64_t));
    for (size_t row = 0; sums->first_sublattice && row < sums->rows; row++) {
        const size_t y = row % geometry->sides[1], z = row / geometry->sides[1];
        sums->first_sublattice[row] = EVEN_BITS << (cell_sites == 1 ? (y + z) % 2 : 0);
    }
    for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++) {
        if (!geometry_has_momentum_along(geometry, axis))
            continue;
        sums->wave_axes |= 1U << axis;
        if (axis == 0)
            sums->by_column = take_table(arena, sums->spins->grid.sides[0]);
        for (uint32_t site = 0; site < cell_sites; site++) {
            if (axis > 0)
                add_row_wave(sums, axis, site, arena);
            else if (arena->base)
                fill_wave(geometry, axis, site, sums->by_column, site, cell_sites);
        }
    }
}

/* Counting a set takes about as long for each word of a row as summing takes for one site. The
 * two ways round F differently, so this rule is part of the stream's definition. */
static bool counting_pays(const struct plane_sums *sums, size_t sets)
{
    enum { WORDS_OF_OVERHEAD = 32 };
    const struct grid *grid = &sums->spins->grid;
    const size_t words = sums->rows * round_up(grid->sides[0], WORD_BITS) / WORD_BITS;
    return sets * (words + WORDS_OF_OVERHEAD) <= 2 * grid->sites;
}

void plane_sums_lay_out(struct plane_sums *sums, const struct spin_planes *spins, size_t shares,
                        struct arena *arena)
{
    const struct system *system = spins->system;
    const size_t states = (size_t)system->states[0] * system->states[1];
    *sums = (struct plane_sums){
        .spins = spins,
        .bonds = system_bonds(system),
        .has_ising_fields = system->states[0] == 2 && system->states[1] <= 2,
        .is_bipartite = system_is_bipartite(system),
        .share_count = shares,
        .shares = arena_take(arena, shares, sizeof *sums->shares),
        .rows = spins->grid.sides[1] * spins->grid.sides[2],
    };
    if (!sums->has_ising_fields && !counting_pays(sums, states - 1)) {
        sums->row_spins = arena_take(arena, round_up(spins->grid.sides[0], 8), sizeof(uint16_t));
        sums->site_sums = arena->base ? site_sums_create(system) : NULL;
        return;
    }
    sums->set_count = states - 1;
    sums->by_state = arena_take(arena, states, sizeof *sums->by_state);
    for (size_t i = 0; i < shares; i++) {
        struct set_counts *sets = arena_take(arena, sums->set_count, sizeof *sets);
        if (arena->base)
            sums->shares[i].sets = sets;
    }
    lay_out_weights(sums, arena);
}

void plane_sums_release(struct plane_sums *sums)
{
    site_sums_destroy(sums->site_sums);
}

/* The sums over all sites. The first sublattice has the odd one out. */
static struct sums whole_lattice(const struct plane_sums *sums)
{
    const size_t sites = sums->spins->grid.sites;
    return (struct sums){{(double)sites, (double)(sites % 2)}};
}

static struct sums sums_over_set(const struct plane_sums *sums, size_t set)
{
    struct set_counts total = sums->shares[0].sets[set];
    for (size_t i = 1; i < sums->share_count; i++)
        for (int weight = 0; weight < WEIGHT_COUNT; weight++)
            total.of[weight] += sums->shares[i].sets[set].of[weight];
    struct sums result = {{(double)total.of[WEIGHT_UNIFORM],
                           (double)(2 * total.of[WEIGHT_STAGGERED] - total.of[WEIGHT_UNIFORM])}};
    for (int weight = WEIGHT_WAVES; weight < WEIGHT_COUNT; weight++)
        result.of[weight] = (double)total.of[weight] / (1 << WAVE_BITS);
    return result;
}

/* An Ising spin is 1 - 2 * bit, and a wave sums to 0 over the lattice. */
static void measure_ising_fields(const struct plane_sums *sums, struct sample *out)
{
    const struct sums all = whole_lattice(sums);
    for (size_t field = 0; field < SPIN_FIELDS; field++) {
        const struct sums down = sums_over_set(sums, field % sums->set_count);
        double *channel = out->channel + field, squares = 0;
        channel[CHANNEL_MAGNETIZATION] = all.of[WEIGHT_UNIFORM] - 2 * down.of[WEIGHT_UNIFORM];
        if (sums->is_bipartite)
            channel[CHANNEL_STAGGERED] = all.of[WEIGHT_STAGGERED] - 2 * down.of[WEIGHT_STAGGERED];
        for (const double *wave = down.of + WEIGHT_WAVES; wave < down.of + WEIGHT_COUNT; wave += 2)
            squares += wave[0] * wave[0] + wave[1] * wave[1];
        if (sums->wave_axes != 0)
            channel[CHANNEL_F] = (float)(4 * squares / count_bits(sums->wave_axes));
    }
}

static void measure_states(struct plane_sums *sums, struct sample *out)
{
    struct sums *by_state = sums->by_state;
    by_state[0] = whole_lattice(sums);
    for (size_t state = 1; state <= sums->set_count; state++) {
        by_state[state] = sums_over_set(sums, state - 1);
        for (int weight = 0; weight < WEIGHT_COUNT; weight++)
            by_state[0].of[weight] -= by_state[state].of[weight];
    }
    measure_magnetizations(sums->spins->system, by_state, out);
}

static void measure_sites(struct plane_sums *sums, struct sample *out)
{
    const size_t width = sums->spins->grid.sides[0];
    for (size_t row = 0; row < sums->rows; row++) {
        spin_planes_unpack(sums->spins, row * width, width, sums->row_spins);
        site_sums_add_row(sums->site_sums, row, sums->row_spins);
    }
    site_sums_measure(sums->site_sums, out);
}

void plane_sums_measure(struct plane_sums *sums, struct sample *out)
{
    struct broken_bonds broken = {0}, second = {0};
    for (size_t i = 0; i < sums->share_count; i++) {
        broken = broken_bonds_add(broken, sums->shares[i].broken);
        second = broken_bonds_add(second, sums->shares[i].second_broken);
    }
    measure_energies(sums->spins->system, sums->bonds, broken, out);
    if (system_is_disordered(sums->spins->system))
        measure_second_energies(sums->spins->system, sums->second_bonds, second, out);
    if (sums->has_ising_fields)
        measure_ising_fields(sums, out);
    else if (sums->set_count > 0)
        measure_states(sums, out);
    else
        measure_sites(sums, out);
}
