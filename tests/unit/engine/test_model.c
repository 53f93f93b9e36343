/* Couplings, symmetries and exact results, against the paper's Tables 2 and 9. */
#include "engine/model/exact.h"
#include "engine/update/algorithm.h"
#include "tests/support/check.h"

static struct system ising_system(double j, double jp, double k, int lattice, uint32_t size)
{
    return (struct system){
        .couplings = {{j, jp, k}}, {2, 2}, .geometry = geometry_of(&lattices[lattice], size)};
}

static struct exact exact_at(double j, double jp, double k, int lattice)
{
    const struct system system = ising_system(j, jp, k, lattice, 8);
    return exact_of(&system);
}

TEST(named_points_match_tables_2_and_9)
{
    static const double rows[][5] = {
        /* J, K, y, alpha/nu, gamma'/nu */
        {0.274653, 0.274653, 0, 1, 1.75},
        {0.302923, 0.220343, 0.5, 2.0 / 3, 5.0 / 3},
        {0.344132, 0.147920, 0.735579, 0.4183, 1.6045},
        {0.440687, 0, 1, 0, 1.5},
    };
    for (size_t i = 0; i < LENGTH(rows); i++) {
        const struct couplings c = named_points[i].couplings();
        const struct exact exact = exact_at(c.of[0], c.of[1], c.of[2], LATTICE_SQUARE);
        assert_near("J", c.of[FIELD_SIGMA], rows[i][0], 5e-7);
        assert_near("K", c.of[FIELD_SIGMA_TAU], rows[i][1], 5e-7);
        assert_near("y", exact.y, rows[i][2], 1e-6);
        assert_near("alpha/nu", exact.alpha_over_nu, rows[i][3], 1e-4);
        assert_near("gamma'/nu", exact.gamma_over_nu[FIELD_SIGMA_TAU], rows[i][4], 1e-4);
        assert_near("dual J", exact.dual.of[FIELD_SIGMA], c.of[FIELD_SIGMA], 1e-14);
        assert_true(exact.self_dual == KNOWN_TRUE && exact.critical == KNOWN_TRUE);
        assert_near("y from the printed digits",
                    exact_at(rows[i][0], rows[i][0], rows[i][1], LATTICE_SQUARE).y, rows[i][2],
                    1e-5);
    }
    assert_true(couplings_from_y(0).of[FIELD_SIGMA] == couplings_from_y(0).of[FIELD_SIGMA_TAU]);
    assert_true(couplings_from_y(1).of[FIELD_SIGMA_TAU] == 0);
}

TEST(y_follows_equation_2_9)
{
    for (int step = 1; step < 26; step++) {
        const double y = step / 20.0, root = sqrt(2 + 2 * cos(M_PI * y / 2));
        assert_near("J", couplings_from_y(y).of[FIELD_SIGMA], log((root + 1) / (root - 1)) / 4,
                    1e-13);
        assert_near("K", couplings_from_y(y).of[FIELD_SIGMA_TAU], log(root * root - 1) / 4, 1e-13);
    }
}

TEST(nothing_is_called_exact_where_it_is_not_known)
{
    const double j = asinh(exp(-2 * 0.5)) / 2;
    assert_true(exact_at(j, j, 0.5, LATTICE_SQUARE).self_dual == KNOWN_TRUE);
    assert_true(exact_at(j, j, 0.5, LATTICE_SQUARE).critical == KNOWN_FALSE);
    assert_true(isnan(exact_at(j, j, 0.5, LATTICE_SQUARE).gamma_over_nu[FIELD_SIGMA]));
    assert_true(isnan(exact_at(0.3, 0.3, 0.2, LATTICE_SQUARE).gamma_over_nu[FIELD_SIGMA]));
    assert_true(isnan(
        exact_at(0.302923, 0.302923, 0.220343, LATTICE_TRIANGULAR).gamma_over_nu[FIELD_SIGMA]));
    assert_true(isnan(exact_at(0.440687, 0.440687, 0, LATTICE_CUBIC).gamma_over_nu[FIELD_SIGMA]));
    assert_true(isnan(exact_at(0, 0, 0.440687, LATTICE_SQUARE).gamma_over_nu[FIELD_SIGMA]));
    assert_near("gamma'/nu on the K axis",
                exact_at(0, 0, 0.440687, LATTICE_SQUARE).gamma_over_nu[FIELD_SIGMA_TAU], 1.75, 0);
}

TEST(critical_couplings_of_other_lattices_and_potts_models)
{
    assert_near("triangular", potts_critical_beta(&lattices[LATTICE_TRIANGULAR], 2) / 2, log(3) / 4,
                1e-15);
    assert_near("honeycomb", potts_critical_beta(&lattices[LATTICE_HONEYCOMB], 2) / 2,
                log(2 + sqrt(3)) / 2, 1e-15);
    const struct exact dual = exact_at(log(3) / 4, log(3) / 4, 0, LATTICE_TRIANGULAR);
    assert_near("the triangular point's dual", dual.dual.of[FIELD_SIGMA], log(2 + sqrt(3)) / 2,
                1e-14);
    struct system potts = {.couplings = {{log(1 + sqrt(3)) / 2, 0, 0}},
                           {3, 1},
                           .geometry = geometry_of(&lattices[LATTICE_SQUARE], 8)};
    assert_near("3-state alpha/nu", exact_of(&potts).alpha_over_nu, 0.4, 0);
    potts = (struct system){.couplings = {{log(1 + sqrt(5)) / 2, 0, 0}},
                            {5, 1},
                            .geometry = geometry_of(&lattices[LATTICE_SQUARE], 8)};
    assert_true(exact_of(&potts).critical == KNOWN_FALSE &&
                isnan(exact_of(&potts).gamma_over_nu[FIELD_SIGMA]));
}

TEST(symmetries_carry_exact_exponents_to_other_fields_and_signs)
{
    const struct couplings zf = couplings_from_y(0.5);
    const double j = zf.of[FIELD_SIGMA], k = zf.of[FIELD_SIGMA_TAU];
    const struct exact turned = exact_at(-k, j, -j, LATTICE_SQUARE);
    assert_near("sigma", turned.gamma_over_nu[FIELD_SIGMA], 5.0 / 3, 1e-12);
    assert_near("sigma tau", turned.gamma_over_nu[FIELD_SIGMA_TAU], 1.75, 0);
    assert_true(exact_at(k, j, -j, LATTICE_SQUARE).critical == KNOWN_FALSE);
    assert_near("antiferromagnet", exact_at(-0.440687, -0.440687, 0, LATTICE_SQUARE).nu, 1, 0);
    assert_true(exact_at(-0.274653, -0.274653, 0, LATTICE_TRIANGULAR).critical == UNKNOWN);
    const struct exact one = exact_at(0.3, 0.440687, 0, LATTICE_SQUARE);
    assert_true(one.gamma_over_nu[FIELD_TAU] == 1.75 && isnan(one.gamma_over_nu[FIELD_SIGMA]));
}

TEST(critical_temperatures_match_the_textbook)
{
    static const struct {
        int lattice;
        uint32_t states[2];
        struct couplings couplings;
        double temperature;
    } cases[] = {
        {LATTICE_SQUARE, {2, 1}, {{1}}, 2.269185314},
        {LATTICE_SQUARE, {2, 1}, {{-2}}, 4.538370628},
        {LATTICE_TRIANGULAR, {2, 2}, {{0, 0, 1}}, 3.640956907},
        {LATTICE_HONEYCOMB, {2, 2}, {{1, 1, 0}}, 1.518651435},
        {LATTICE_CUBIC, {2, 1}, {{1}}, 4.511523256},
        {LATTICE_SQUARE, {3, 1}, {{0.5}}, 0.994972861},
        {LATTICE_SQUARE, {2, 2}, {{1, 1, 1}}, 3.640956907},
        {LATTICE_SQUARE, {2, 2}, {{0.605846, 0.605846, 0.440686}}, 2},
        {LATTICE_TRIANGULAR, {2, 1}, {{-1}}, NAN},
        {LATTICE_SQUARE, {2, 2}, {{1, 2, 0}}, NAN},
        {LATTICE_SQUARE, {2, 2}, {{1, 1, 2}}, NAN},
        {LATTICE_CUBIC, {4, 1}, {{1}}, NAN},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const double found =
            critical_temperature(&lattices[cases[i].lattice], cases[i].states, cases[i].couplings);
        if (isnan(cases[i].temperature))
            assert_true(isnan(found));
        else
            assert_near("T_c", found, cases[i].temperature,
                        cases[i].temperature == 2 ? 1e-5 : 1e-8);
    }
}

TEST(frustration_needs_an_odd_loop_of_strong_negative_couplings)
{
    static const struct {
        double j, jp, k;
        int lattice;
        uint32_t size;
        bool frustrated;
    } cases[] = {
        {-0.35, 0.3, -0.15, LATTICE_SQUARE, 4, false},
        {-0.35, 0.3, -0.15, LATTICE_SQUARE, 3, true},
        {0.1, 0.1, -0.55, LATTICE_SQUARE, 3, true},
        {0.5, 0.5, -0.2, LATTICE_TRIANGULAR, 4, false},
        {-0.3, 0.3, 0.3, LATTICE_TRIANGULAR, 4, false},
        {-0.4, 0.3, 0.3, LATTICE_TRIANGULAR, 4, true},
        {-0.4, -0.3, 0.1, LATTICE_HONEYCOMB, 3, false},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct system system =
            ising_system(cases[i].j, cases[i].jp, cases[i].k, cases[i].lattice, cases[i].size);
        assert_int_equal(system_is_frustrated(&system), cases[i].frustrated);
        struct bond bonds[64];
        geometry_list_bonds(&system.geometry, bonds);
        const struct graph graph = {(uint32_t)system_sites(&system), system_bonds(&system), bonds,
                                    NULL};
        system = (struct system){.couplings = system.couplings, {2, 2}, .graph = &graph};
        assert_int_equal(system_is_frustrated(&system), cases[i].frustrated);
    }
}

TEST(direct_refuses_a_negative_p1_but_takes_the_whole_self_dual_curve)
{
    struct error error;
    struct system system = ising_system(0.3, 0.3, -0.2, LATTICE_SQUARE, 4);
    assert_false(direct_algorithm.check(&system, &error));
    assert_string_equal(error.message, "direct needs the bond probability p1 >= 0, and these "
                                       "couplings give p1 = -0.336; use embedding");
    for (int step = 0; step < 133; step++) {
        system.couplings = couplings_from_y(step / 100.0);
        assert_ok(direct_algorithm.check(&system, &error), error);
    }
}

RUN_TESTS(cmocka_unit_test(named_points_match_tables_2_and_9),
          cmocka_unit_test(y_follows_equation_2_9),
          cmocka_unit_test(nothing_is_called_exact_where_it_is_not_known),
          cmocka_unit_test(critical_couplings_of_other_lattices_and_potts_models),
          cmocka_unit_test(symmetries_carry_exact_exponents_to_other_fields_and_signs),
          cmocka_unit_test(critical_temperatures_match_the_textbook),
          cmocka_unit_test(frustration_needs_an_odd_loop_of_strong_negative_couplings),
          cmocka_unit_test(direct_refuses_a_negative_p1_but_takes_the_whole_self_dual_curve))
