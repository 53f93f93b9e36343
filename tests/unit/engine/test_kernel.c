/* The kernels against plain code that works site by site, and against one another. */
#include <complex.h>
#include <stdlib.h>

#include "engine/update/square/kernel.h"
#include "engine/update/square/seams.h"
#include "tests/support/check.h"
#include "tests/support/fingerprint.h"

static const size_t sizes[] = {2,  3,  4,  5,  7,   8,   16,  22,  23,
                               31, 63, 64, 65, 100, 128, 181, 182, 257};

static int bit(const uint64_t *plane, size_t site)
{
    return (int)(plane[site / 64] >> site % 64 & 1);
}

static size_t neighbour(size_t size, size_t site, enum direction direction)
{
    size_t x = site % size, y = site / size;
    return direction == LEFT ? y * size + (x + size - 1) % size : (y + size - 1) % size * size + x;
}

static void create_random(struct square *square, size_t size, size_t threads, bool ordered)
{
    struct error error;
    assert_ok(square_create(square, size, threads, &error), error);
    struct random_block generator = stream_generator(&(struct stream){.seed = size});
    for (size_t word = 0; word < square->words && !ordered; word++) {
        square->spins[FIELD_SIGMA][word] = random_next(&generator);
        square->spins[FIELD_TAU][word] = random_next(&generator);
    }
    square_spins_changed(square);
}

static void draw(const struct kernel *kernel, struct square *square, double p0, double p1,
                 uint64_t sweep)
{
    const struct bond_rule rule = {
        FIELD_SIGMA,
        FIELD_TAU,
        NULL,
        {{probability_threshold(p0), probability_threshold(p1)}, {false, false}}};
    kernel->draw(square, &rule, &(struct stream){.seed = 7, .sweep = sweep}, &square->bonds[0], 0,
                 (square->words + TILE_WORDS - 1) / TILE_WORDS);
}

static size_t root_of(size_t *parent, size_t site)
{
    while (parent[site] != site)
        site = parent[site] = parent[parent[site]];
    return site;
}

/* Each spin after a flip in which a cluster takes the coin of its first site. */
static int *expected_sigma(const struct square *square)
{
    size_t *parent = allocate(square->sites, sizeof *parent);
    int *expected = allocate(square->sites, sizeof *expected);
    for (size_t site = 0; site < square->sites; site++)
        parent[site] = site;
    for (size_t site = 0; site < square->sites; site++) {
        for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
            size_t a = root_of(parent, site),
                   b = root_of(parent, neighbour(square->size, site, direction));
            if (bit(square->bonds[0].to[direction], site))
                parent[MAX(a, b)] = MIN(a, b);
        }
    }
    for (size_t site = 0; site < square->sites; site++)
        expected[site] =
            bit(square->spins[FIELD_SIGMA], site) ^ bit(square->coins, root_of(parent, site));
    free(parent);
    return expected;
}

static void check_flip(const struct kernel *kernel, size_t size, size_t threads, double p)
{
    struct square square;
    create_random(&square, size, threads, true);
    assert_int_equal(square.band_count, threads);
    draw(kernel, &square, p, p, 1);
    int *expected = expected_sigma(&square);
    for (size_t i = 0; i < threads; i++)
        kernel->label(&square, &square.bands[i], &square.bonds[0]);
    if (threads > 1)
        seams_join(&square, square.bonds[0].to[UP]);
    for (size_t i = threads; i-- > 0;)
        kernel->flip(&square, &square.bands[i], FIELD_TAU);
    for (size_t site = 0; site < square.sites; site++)
        if (bit(square.spins[FIELD_SIGMA], site) != expected[site] ||
            bit(square.spins[FIELD_TAU], site) ||
            bit(square.spins[FIELD_SIGMA_TAU], site) != expected[site])
            fail_msg("L = %zu, p = %g, %zu bands: site %zu is wrong", size, p, threads, site);
    free(expected);
    square_destroy(&square);
}

TEST(clusters_take_the_coin_of_their_first_site)
{
    static const double densities[] = {0, 0.1, 0.5, 0.6, 0.95, 1};
    for (enum isa isa = 0; isa < ISA_COUNT; isa++) {
        for (size_t j = 0; j < LENGTH(densities) && isa_supported(isa); j++) {
            for (size_t i = 0; i < LENGTH(sizes); i++)
                check_flip(kernel_for(isa), sizes[i], 1, densities[j]);
            check_flip(kernel_for(isa), 400, 2, densities[j]);
            check_flip(kernel_for(isa), 512, 4, densities[j]);
            check_flip(kernel_for(isa), 771, 2, densities[j]);
        }
        /* Wider than a strip, and with more rows than one batch of unions. */
        if (isa_supported(isa))
            check_flip(kernel_for(isa), 2301, 1, 0.5);
    }
}

/* The second probability lies wholly in the digits that are settled one bond at a time. */
TEST(bonds_have_their_probabilities_and_need_equal_spins)
{
    static const double p[2] = {0.6489, 0.0002};
    struct square square;
    create_random(&square, 301, 1, false);
    double eligible[2] = {0}, set[2] = {0}, coins = 0;
    for (uint64_t sweep = 1; sweep <= 50; sweep++) {
        draw(kernel_for(isa_fastest()), &square, p[0], p[1], sweep);
        for (size_t site = 0; site < square.sites; site++) {
            coins += bit(square.coins, site);
            for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
                const size_t other = neighbour(square.size, site, direction);
                const int class =
                    bit(square.spins[FIELD_TAU], site) ^ bit(square.spins[FIELD_TAU], other);
                const bool equal =
                    bit(square.spins[FIELD_SIGMA], site) == bit(square.spins[FIELD_SIGMA], other);
                if (!equal && bit(square.bonds[0].to[direction], site))
                    fail_msg("a bond joins unequal spins at site %zu", site);
                eligible[class] += equal;
                set[class] += bit(square.bonds[0].to[direction], site);
            }
        }
    }
    for (int i = 0; i < 2; i++)
        assert_agrees("bonds", (struct estimate){set[i], sqrt(eligible[i] * p[i] * (1 - p[i]))},
                      eligible[i] * p[i]);
    assert_agrees("coins", (struct estimate){coins, sqrt(50.0 * (double)square.sites) / 2},
                  25.0 * (double)square.sites);
    square_destroy(&square);
}

static void check_measurement(const struct square *square, enum field field,
                              const struct sample *sample)
{
    const size_t size = square->size;
    double energy = 0, magnetization = 0, staggered = 0;
    double complex along_x = 0, along_y = 0;
    for (size_t site = 0; site < square->sites; site++) {
        const size_t x = site % size, y = site / size;
        const double spin = 1 - 2 * bit(square->spins[field], site);
        for (enum direction direction = 0; direction < DIRECTIONS; direction++)
            energy += spin * (1 - 2 * bit(square->spins[field], neighbour(size, site, direction)));
        magnetization += spin;
        staggered += (x + y) % 2 ? -spin : spin;
        along_x += spin * cexp(2 * M_PI * I * (double)x / (double)size);
        along_y += spin * cexp(2 * M_PI * I * (double)y / (double)size);
    }
    const double f = (pow(cabs(along_x), 2) + pow(cabs(along_y), 2)) / 2;
    assert_near("E", sample->channel[CHANNEL_ENERGY + field], energy, 0);
    assert_near("M", sample->channel[CHANNEL_MAGNETIZATION + field], magnetization, 0);
    assert_near("staggered M", sample->channel[CHANNEL_STAGGERED + field], size % 2 ? 0 : staggered,
                0);
    assert_near("F", sample->channel[CHANNEL_F + field], f, 2e-7 * f + 1e-12);
}

TEST(measurements_follow_their_definitions)
{
    for (enum isa isa = 0; isa < ISA_COUNT; isa++) {
        for (size_t i = 0; i <= LENGTH(sizes) && isa_supported(isa); i++) {
            struct square square;
            struct sample sample;
            create_random(&square, i < LENGTH(sizes) ? sizes[i] : 520, 3, false);
            for (size_t band = 0; band < square.band_count; band++)
                kernel_for(isa)->count(&square, &square.bands[band], false);
            kernel_for(isa)->measure(&square, &sample);
            for (enum field field = 0; field < FIELD_OMEGA; field++)
                check_measurement(&square, field, &sample);
            square_destroy(&square);
        }
    }
}

TEST(every_kernel_and_thread_count_gives_the_same_chain)
{
    const struct algorithm *const fast[] = {&embedding_algorithm, &direct_algorithm,
                                            &reflection_algorithm};
    for (size_t a = 0; a < LENGTH(fast); a++) {
        for (size_t i = 0; i <= LENGTH(sizes); i++) {
            const uint32_t size = i < LENGTH(sizes) ? (uint32_t)sizes[i] : 448;
            const uint64_t expected = fingerprint(fast[a], LATTICE_SQUARE, size, ISA_PORTABLE, 1);
            for (enum isa isa = 0; isa < ISA_COUNT; isa++)
                if (isa_supported(isa))
                    assert_int_equal(fingerprint(fast[a], LATTICE_SQUARE, size, isa, 3), expected);
        }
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

TEST(a_lattice_takes_under_eight_bytes_a_site)
{
    const struct chain_setup setup = {
        .system = {{{0}}, {2, 2}, &lattices[LATTICE_SQUARE], 16384, NULL},
        .algorithm = &embedding_algorithm};
    assert_true(chain_memory(&setup) < 7 * system_sites(&setup.system));
}

RUN_TESTS(cmocka_unit_test(clusters_take_the_coin_of_their_first_site),
          cmocka_unit_test(bonds_have_their_probabilities_and_need_equal_spins),
          cmocka_unit_test(measurements_follow_their_definitions),
          cmocka_unit_test(every_kernel_and_thread_count_gives_the_same_chain),
          cmocka_unit_test(sweep_counts_past_32_bits_draw_fresh_bits),
          cmocka_unit_test(a_lattice_takes_under_eight_bytes_a_site))
