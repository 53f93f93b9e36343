/* Random bonds on both paths, and what a realization keeps in place of a series. */
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/measure/random_bonds.h"
#include "engine/measure/statistics.h"
#include "engine/model/disorder.h"
#include "tests/support/check.h"
#include "tests/support/fingerprint.h"

enum { SEED = 7, REALIZATION = 5 };

static struct layout layout_for(const struct system *system)
{
    return layout_of(&(struct layout_request){system, .stream = NEWEST_STREAM});
}

/* H by its definition, bond by bond. */
static double energy_of(struct system system, const uint8_t *spins)
{
    enum { SECOND = 2 };
    const size_t count = system_bonds(&system);
    struct bond *bonds = allocate(count, sizeof *bonds);
    uint8_t *flags = allocate(count, 1);
    system.disorder.seed = SEED;
    system.disorder.realization = REALIZATION;
    geometry_list_bonds(&system.geometry, bonds);
    geometry_list_twists(&system.geometry, flags);
    disorder_mark_list(&system, SECOND, flags);
    double energy = 0;
    for (size_t i = 0; i < count; i++) {
        double signs[2];
        for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
            const uint8_t *own = spins + spins_offset(&system, field);
            const uint32_t states = system.states[field];
            signs[field] = (spins_get(own, states, bonds[i].a) ==
                            spins_get(own, states, bonds[i].b)) != (flags[i] & 1)
                               ? 1
                               : -1;
        }
        const double *of = system.sets[flags[i] / SECOND].of;
        energy -= of[0] * signs[0] + of[1] * signs[1] + of[2] * signs[0] * signs[1];
    }
    free(flags);
    free(bonds);
    return energy;
}

static void check_energy(const struct system *system, const struct algorithm *algorithm)
{
    const struct chain_setup setup = {*system,
                                      algorithm,
                                      NEWEST_STREAM,
                                      layout_for(system),
                                      .seed = SEED,
                                      .replica = REALIZATION,
                                      .isa = isa_fastest(),
                                      .threads = 1};
    struct error error;
    struct chain *chain = chain_create(&setup, NULL, &error);
    struct sample sample;
    struct chain_state state;
    chain_sweep(chain, &sample);
    assert_true(chain_save(chain, &state, &error));
    const double measured = sample.extra[random_bond_places_in(&setup.layout).hamiltonian];
    assert_true(fabs(measured - energy_of(*system, state.spins)) < 1e-9);
    free(state.spins);
    chain_destroy(chain);
}

static void both_paths_have_the_same_bonds(void **unused)
{
    (void)unused;
    for (int lattice = 0; lattice < LATTICE_COUNT; lattice++) {
        for (unsigned shape = 0; shape < BOUNDARY_COUNT * BOUNDARY_COUNT; shape++) {
            const enum boundary x = shape % BOUNDARY_COUNT, y = shape / BOUNDARY_COUNT;
            const uint32_t q = x == BOUNDARY_ANTIPERIODIC || y == BOUNDARY_ANTIPERIODIC ? 2 : 3;
            const struct system system = system_of(
                (struct sketch){lattice, 7, {q, 2}, {2, 1}, {x, y, y}, .is_disordered = true});
            check_energy(&system, &embedding_algorithm);
            check_energy(&system, &metropolis_algorithm);
        }
    }
}

static void thinned_rows_cover_the_run_in_order(void **unused)
{
    (void)unused;
    const struct system system =
        system_of((struct sketch){LATTICE_SQUARE, 4, {2, 1}, .is_disordered = true});
    const struct layout layout = layout_for(&system);
    struct thinned thinned = thinned_create(&layout, 0);
    size_t slots[MIN_THINNED_ROWS];
    assert_int_equal(thinned.capacity, MIN_THINNED_ROWS);
    for (uint64_t count = 1; count <= 1024; count++) {
        const struct sample sample = {{[CHANNEL_ENERGY] = (double)count}, .extra = (double[3]){0}};
        thinned_add(&thinned, count - 1, &sample);
        thinned_order(&thinned, count, slots);
        const double widest = 2.0 * (double)count / MIN_THINNED_ROWS + 1;
        double time = 0;
        for (size_t row = 0; row < thinned_rows(&thinned, count); row++) {
            const double next = thinned_value(&thinned, 0, slots[row]);
            assert_true(next > time && next - time <= widest);
            time = next;
        }
        assert_true((double)count - time < widest);
    }
    thinned_release(&thinned);
}

/* Each run covers only 40 times, so its own mean takes a twentieth of the variance with it. */
static void blocking_has_no_bias_in_short_runs(void **unused)
{
    (void)unused;
    enum { RUNS = 20000, SWEEPS = 100, LEVEL = 3 };
    const double memory = 2.0 / 3, tau = (1 + memory) / (1 - memory) / 2, variance = 1.0 / 12;
    struct random_block generator = stream_generator(&(struct stream){.seed = 1});
    struct blocked_variances mean = {0};
    struct sample sample = {0};
    for (int run = 0; run < RUNS; run++) {
        struct blocking blocking = blocking_create(1);
        for (uint64_t time = 0; time < SWEEPS; time++) {
            const double noise = (double)random_next(&generator) * 0x1p-64 - 0.5;
            sample.channel[0] = memory * sample.channel[0] + sqrt(1 - memory * memory) * noise;
            blocking_add(&blocking, time, &sample);
        }
        const struct blocked_variances own = blocking_variances(&blocking, SWEEPS, 0, LEVEL);
        mean.single += own.single / RUNS;
        mean.summed += own.summed / RUNS;
        blocking_release(&blocking);
    }
    /* Four sigma; the window itself cuts 1% off tau_int. */
    assert_true(fabs(mean.single / variance - 1) < 0.007);
    assert_true(fabs(mean.summed / (2 * mean.single * tau) - 1) < 0.03);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_paths_have_the_same_bonds),
        cmocka_unit_test(thinned_rows_cover_the_run_in_order),
        cmocka_unit_test(blocking_has_no_bias_in_short_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
