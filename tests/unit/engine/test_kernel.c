/* Each kernel against plain code that works site by site, and against the portable kernel. The
 * tests of a kernel that this processor cannot run are reported as skipped. */
#include <stdlib.h>
#include <string.h>

#include "engine/update/path.h"
#include "engine/update/planes/kernel.h"
#include "tests/support/check.h"
#include "tests/support/fingerprint.h"

static const uint32_t plane_sizes[] = {2, 3, 4, 5, 7, 8, 16, 22, 23, 31, 63, 64, 65, 100, 128, 182};
static const uint32_t cubic_sizes[] = {2, 3, 4, 5, 7, 8, 9, 11, 16, 23, 32, 33};
static const uint32_t state_counts[][2] = {{2, 2}, {2, 1}, {3, 1}, {4, 1},   {10, 1}, {2, 3},
                                           {5, 2}, {3, 6}, {2, 2}, {256, 1}, {129, 9}};

enum { SHAPES = 5, CASES = SHAPES * (3 * LENGTH(plane_sizes) + LENGTH(cubic_sizes)) };

/* Every lattice at each of its sizes: as it is by default, with an aspect, and three times with
 * boundaries too. The aspects, boundaries and numbers of states vary from case to case. */
static struct system system_for(size_t number)
{
    struct random_block generator = stream_generator(&(struct stream){.seed = number});
    const size_t shape = number % SHAPES, index = number / SHAPES;
    const uint32_t *states = state_counts[number % LENGTH(state_counts)];
    struct sketch sketch = {(int)(index / LENGTH(plane_sizes)), .states = {states[0], states[1]}};
    sketch.size =
        (sketch.lattice == LATTICE_CUBIC ? cubic_sizes : plane_sizes)[index % LENGTH(plane_sizes)];
    const uint32_t boundaries =
        MAX(states[0], states[1]) > 2 ? BOUNDARY_ANTIPERIODIC : BOUNDARY_COUNT;
    for (int axis = 0; axis < MAX_DIMENSIONS && shape > 0; axis++) {
        sketch.aspect[axis] = 1 + random_below(&generator, sketch.size < 20 ? 5 : 2);
        sketch.boundaries[axis] = shape > 1 ? random_below(&generator, boundaries) : 0;
    }
    return system_of(sketch);
}

static enum isa isa_of(void **state)
{
    const enum isa isa = *(const enum isa *)*state;
    if (!isa_supported(isa))
        skip();
    return isa;
}

/* In the form of spins.h. Most sites keep the state of the site before, so that runs vary. */
static uint8_t *random_spins(const struct system *system)
{
    struct random_block generator = stream_generator(&(struct stream){.seed = 5});
    uint8_t *spins = allocate(spins_size(system), 1);
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        uint32_t state = 0;
        for (size_t site = 0, sites = system_sites(system); site < sites; site++) {
            if (random_below(&generator, 2))
                state = random_below(&generator, system->states[field]);
            spins_put(spins + spins_offset(system, field), system->states[field], site, state);
        }
    }
    return spins;
}

/* Returns the memory to free. */
static void *create(struct clusters *clusters, const struct system *system, size_t bands)
{
    struct arena arena = {0};
    clusters_lay_out(clusters, system, bands, 1, &arena);
    arena = (struct arena){memset(must(aligned_alloc(CACHE_LINE, arena.used)), 0, arena.used), 0};
    clusters_lay_out(clusters, system, bands, 1, &arena);
    return arena.base;
}

static uint32_t state_at(uint64_t *const *planes, size_t count, size_t site)
{
    uint32_t state = 0;
    for (size_t i = 0; i < count; i++)
        state |= (uint32_t)bit_at(planes[i], site) << i;
    return state;
}

static uint32_t spin_at(const struct clusters *clusters, enum field field, size_t site)
{
    return state_at(clusters->spins.fields[field].of, clusters->spins.fields[field].count, site);
}

static size_t neighbour(const struct grid *grid, size_t site, size_t index)
{
    const struct direction *direction = &grid->directions[index];
    const bool on_edge = direction->edge && bit_at(direction->edge, site);
    const ptrdiff_t other =
        (ptrdiff_t)site + (on_edge ? direction->edge_offset : direction->offset);
    return (size_t)(other < 0 ? other + (ptrdiff_t)grid->sites : other);
}

static uint64_t key_of(size_t a, size_t b, bool twisted)
{
    return MIN(a, b) << 33 | MAX(a, b) << 1 | twisted;
}

static int by_key(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void check_grid(const struct geometry *geometry, const struct grid *grid)
{
    const size_t count = geometry_bonds(geometry);
    struct bond *bonds = allocate(count, sizeof *bonds);
    uint8_t *twists = allocate(count, 1);
    uint64_t *listed = allocate(count, sizeof *listed), *found = allocate(count, sizeof *found);
    geometry_list_bonds(geometry, bonds);
    geometry_list_twists(geometry, twists);
    size_t done = 0;
    for (size_t i = 0; i < grid->direction_count; i++) {
        const struct direction *direction = &grid->directions[i];
        for (size_t site = 0; site < grid->words * WORD_BITS; site++) {
            if (!bit_at(direction->present, site))
                continue;
            assert_true(done < count);
            listed[done] = key_of(bonds[done].a, bonds[done].b, twists[done]);
            found[done++] = key_of(site, neighbour(grid, site, i),
                                   direction->twisted && bit_at(direction->twisted, site));
        }
    }
    assert_int_equal(done, count);
    qsort(listed, count, sizeof *listed, by_key);
    qsort(found, count, sizeof *found, by_key);
    assert_memory_equal(listed, found, count * sizeof *found);
    free(bonds);
    free(twists);
    free(listed);
    free(found);
}

TEST(a_grid_has_the_bonds_of_its_geometry)
{
    for (size_t number = 0; number < CASES; number++) {
        const struct system system = system_for(number);
        struct clusters clusters;
        void *memory = create(&clusters, &system, 1);
        if (system.geometry.size < 100)
            check_grid(&system.geometry, &clusters.spins.grid);
        free(memory);
    }
}

static struct bond_rule draw(enum isa isa, struct clusters *clusters, const double p[2],
                             uint64_t sweep)
{
    const struct bond_rule rule = {
        FIELD_SIGMA, FIELD_TAU, NULL,
        .odds[0] = {.threshold = {probability_threshold(p[0]), probability_threshold(p[1])}}};
    kernel_for(isa)->draw(clusters, &rule, &(struct stream){.seed = 7, .sweep = sweep},
                          clusters->bonds, 0,
                          (clusters->spins.grid.words + TILE_WORDS - 1) / TILE_WORDS);
    return rule;
}

static size_t root_of(size_t *parent, size_t site)
{
    while (parent[site] != site)
        site = parent[site] = parent[parent[site]];
    return site;
}

/* Each sigma after a move from state 0, in which a cluster takes the coins of its first site. */
static uint32_t *expected_sigma(const struct clusters *clusters)
{
    const struct grid *grid = &clusters->spins.grid;
    size_t *parent = allocate(grid->sites, sizeof *parent);
    uint32_t *expected = allocate(grid->sites, sizeof *expected);
    for (size_t site = 0; site < grid->sites; site++)
        parent[site] = site;
    for (size_t site = 0; site < grid->sites; site++) {
        for (size_t i = 0; i < grid->direction_count; i++) {
            if (!bit_at(clusters->bonds[0].to[i], site))
                continue;
            const size_t a = root_of(parent, site), b = root_of(parent, neighbour(grid, site, i));
            parent[MAX(a, b)] = MIN(a, b);
        }
    }
    for (size_t site = 0; site < grid->sites; site++)
        expected[site] = state_at(clusters->coins, clusters->spins.fields[FIELD_SIGMA].count,
                                  root_of(parent, site));
    free(parent);
    return expected;
}

static void check_flip(enum isa isa, struct system system, size_t bands, double p)
{
    const struct kernel *kernel = kernel_for(isa);
    const size_t sites = system_sites(&system);
    struct clusters clusters;
    void *memory = create(&clusters, &system, MIN(bands, (sites - 1) / BLOCK_SITES + 1));
    const struct bond_rule rule = draw(isa, &clusters, (double[]){p, p}, 1);
    uint32_t *expected = expected_sigma(&clusters);
    clusters_cut_runs(&clusters);
    for (size_t i = clusters.band_count; i-- > 0;)
        kernel->label(&clusters, &clusters.bands[i], clusters.bonds);
    kernel->join(&clusters, clusters.bonds);
    for (size_t i = clusters.band_count; i-- > 0;)
        kernel->flip(&clusters, &clusters.bands[i], &rule);
    for (size_t site = 0; site < clusters.spins.grid.words * WORD_BITS; site++) {
        const uint32_t sigma = site < sites ? expected[site] : 0;
        if (spin_at(&clusters, FIELD_SIGMA, site) != sigma || sigma >= system.states[0] ||
            spin_at(&clusters, FIELD_TAU, site) != 0 ||
            spin_at(&clusters, FIELD_SIGMA_TAU, site) != (system_is_ising(&system) ? sigma : 0))
            fail_msg("%s, L = %u, p = %g, %zu bands: site %zu is wrong",
                     system.geometry.lattice->name, system.geometry.size, p, bands, site);
    }
    free(expected);
    free(memory);
}

static void clusters_take_the_coins_of_their_first_site(void **state)
{
    static const double densities[] = {0, 0.1, 0.25, 0.35, 0.5, 0.65, 0.95, 1};
    const enum isa isa = isa_of(state);
    for (size_t number = 0; number < CASES; number++) {
        for (size_t i = number % 2; i < LENGTH(densities); i += 2) {
            const size_t bands[] = {1, 2, 1, 7, MAX_BANDS};
            check_flip(isa, system_for(number), bands[(number / SHAPES + i) % LENGTH(bands)],
                       densities[i]);
        }
    }
    /* Rows wider than a strip, and more rows than one batch of unions. */
    static const struct sketch large[] = {
        {LATTICE_SQUARE, 20, {2, 2}, .aspect = {300, 1}},
        {LATTICE_TRIANGULAR, 5, {3, 1}, .aspect = {1, 4000}},
        {LATTICE_CUBIC, 72, .states = {2, 1}},
    };
    for (size_t i = 0; i < 2 * LENGTH(large); i++)
        check_flip(isa, system_of(large[i / 2]), 1 + i % 2, i % 2 ? 0.9 : 0.5);
}

static void check_odds(enum isa isa, struct sketch sketch)
{
    /* The second probability lies wholly in the digits that are settled one bond at a time. */
    static const double p[2] = {0.6489, 0.0002};
    const struct system system = system_of(sketch);
    struct clusters clusters;
    void *memory = create(&clusters, &system, 1);
    uint8_t *spins = random_spins(&system);
    spin_planes_load(&clusters.spins, spins);
    const struct grid *grid = &clusters.spins.grid;
    double eligible[2] = {0}, set[2] = {0}, runs = 0, dealt[MAX_STATES] = {0};
    for (uint64_t sweep = 1; sweep <= 20; sweep++) {
        draw(isa, &clusters, p, sweep);
        for (size_t site = 0; site < grid->sites; site++) {
            runs += bit_at(clusters.run_starts, site);
            dealt[state_at(clusters.coins, clusters.spins.fields[FIELD_SIGMA].count, site)] +=
                bit_at(clusters.run_starts, site);
            for (size_t i = 0; i < grid->direction_count; i++) {
                const size_t other = neighbour(grid, site, i);
                const uint64_t *twisted = grid->directions[i].twisted;
                bool differs[2];
                for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
                    differs[field] =
                        (spin_at(&clusters, field, site) != spin_at(&clusters, field, other)) !=
                        (twisted && bit_at(twisted, site));
                const bool may = !differs[FIELD_SIGMA] && bit_at(grid->directions[i].present, site);
                if (!may && bit_at(clusters.bonds[0].to[i], site))
                    fail_msg("site %zu has a bond that it may not have", site);
                eligible[differs[FIELD_TAU]] += may;
                set[differs[FIELD_TAU]] += bit_at(clusters.bonds[0].to[i], site);
            }
        }
    }
    for (int i = 0; i < 2; i++)
        assert_agrees("bonds", (struct estimate){set[i], sqrt(eligible[i] * p[i] * (1 - p[i]))},
                      eligible[i] * p[i]);
    const double q = system.states[0];
    for (uint32_t i = 0; i < MAX_STATES; i++)
        assert_agrees("coins", (struct estimate){dealt[i], i < q ? sqrt(runs * (q - 1)) / q : 0},
                      i < q ? runs / q : 0);
    free(spins);
    free(memory);
}

static void bonds_and_coins_have_their_probabilities(void **state)
{
    const enum isa isa = isa_of(state);
    check_odds(isa, (struct sketch){LATTICE_SQUARE, 301, .states = {2, 2}});
    check_odds(isa, (struct sketch){LATTICE_CUBIC, 35, .states = {3, 2}});
    check_odds(isa,
               (struct sketch){LATTICE_HONEYCOMB, 150, {10, 3}, .boundaries = {BOUNDARY_OPEN}});
    check_odds(isa, (struct sketch){LATTICE_TRIANGULAR,
                                    201,
                                    {2, 2},
                                    .boundaries = {BOUNDARY_ANTIPERIODIC, BOUNDARY_ANTIPERIODIC}});
}

/* Also checks that the path gives the spins back. */
static struct sample measure_on(const struct path *path, const struct chain_setup *setup,
                                const uint8_t *spins)
{
    struct error error;
    struct sample sample = {0};
    void *chain = path->create(setup, &error);
    assert_ok(chain, error);
    path->load(chain, spins);
    path->measure(chain, &sample);
    uint8_t *saved = allocate(spins_size(&setup->system), 1);
    path->save(chain, saved);
    assert_memory_equal(saved, spins, spins_size(&setup->system));
    free(saved);
    path->destroy(chain);
    return sample;
}

static void both_paths_measure_the_same(void **state)
{
    struct chain_setup setup = {
        .algorithm = &embedding_algorithm, .isa = isa_of(state), .threads = 3};
    for (size_t number = 0; number < CASES; number++) {
        setup.system = system_for(number);
        uint8_t *spins = random_spins(&setup.system);
        const struct sample fast = measure_on(&plane_path, &setup, spins);
        const struct sample general = measure_on(&graph_path, &setup, spins);
        for (int i = 0; i < CHANNEL_COUNT; i++) {
            const bool is_f = CHANNELS_OF(CHANNEL_F) >> i & 1;
            assert_near(channel_names[i], fast.channel[i], general.channel[i],
                        is_f ? 3e-7 * general.channel[i] + 1e-9 : 0);
            assert_true(!is_f || fast.channel[i] == (float)fast.channel[i]);
        }
        memset(spins, 1, spins_size(&setup.system) * (setup.system.states[0] > 2));
        if (system_is_potts(&setup.system) && setup.system.states[0] > 2)
            assert_near("a uniform F", measure_on(&plane_path, &setup, spins).channel[CHANNEL_F], 0,
                        0);
        free(spins);
    }
}

static void three_threads_give_the_chain_of_one_portable_thread(void **state)
{
    const struct algorithm *const fast[] = {&embedding_algorithm, &direct_algorithm,
                                            &reflection_algorithm};
    static const struct sketch threaded[] = {
        {LATTICE_SQUARE, 448, .states = {2, 2}},
        {LATTICE_TRIANGULAR, 445, {2, 1}, .boundaries = {BOUNDARY_OPEN, BOUNDARY_ANTIPERIODIC}},
        {LATTICE_HONEYCOMB, 315, .states = {3, 2}},
        {LATTICE_CUBIC, 59, .states = {10, 1}},
    };
    const enum isa isa = isa_of(state);
    for (size_t number = 0; number < CASES + LENGTH(threaded); number++) {
        const struct system system =
            number < CASES ? system_for(number) : system_of(threaded[number - CASES]);
        const struct algorithm *algorithm = fast[number % (system_is_ising(&system) ? 3 : 2)];
        if (number >= CASES || system_sites(&system) < 20000)
            assert_int_equal(fingerprint(algorithm, system, NEWEST_STREAM, isa, 3),
                             fingerprint(algorithm, system, NEWEST_STREAM, ISA_PORTABLE, 1));
    }
}

TEST(sweep_counts_past_32_bits_draw_fresh_bits)
{
    const struct random_block low = stream_generator(&(struct stream){.sweep = 1});
    const struct random_block high =
        stream_generator(&(struct stream){.sweep = 1 + (UINT64_C(1) << 32)});
    const struct random_block next_seed = stream_generator(&(struct stream){.seed = 1, .sweep = 1});
    const struct random_block next_replica =
        stream_generator(&(struct stream){.replica = 1, .sweep = 1});
    assert_memory_not_equal(&low, &high, sizeof low);
    assert_memory_not_equal(&next_seed, &next_replica, sizeof low);
}

TEST(a_large_lattice_takes_under_seven_bytes_a_site)
{
    static const struct sketch large[] = {{LATTICE_SQUARE, 16384, .states = {2, 2}},
                                          {LATTICE_CUBIC, 512, .states = {2, 2}}};
    for (size_t i = 0; i < LENGTH(large); i++) {
        const struct chain_setup setup = {system_of(large[i]), &embedding_algorithm,
                                          .stream = NEWEST_STREAM};
        assert_true(chain_memory(&setup) < 7 * system_sites(&setup.system));
    }
}

static enum isa isas[] = {ISA_PORTABLE, ISA_AVX2, ISA_AVX512};

#define ON_EACH_KERNEL(test)                               \
    {"portable: " #test, test, .initial_state = &isas[0]}, \
        {"avx2: " #test, test, .initial_state = &isas[1]}, \
    {                                                      \
        "avx512: " #test, test, .initial_state = &isas[2]  \
    }

RUN_TESTS(cmocka_unit_test(a_grid_has_the_bonds_of_its_geometry),
          ON_EACH_KERNEL(clusters_take_the_coins_of_their_first_site),
          ON_EACH_KERNEL(bonds_and_coins_have_their_probabilities),
          ON_EACH_KERNEL(both_paths_measure_the_same),
          ON_EACH_KERNEL(three_threads_give_the_chain_of_one_portable_thread),
          cmocka_unit_test(sweep_counts_past_32_bits_draw_fresh_bits),
          cmocka_unit_test(a_large_lattice_takes_under_seven_bytes_a_site))
