/* The steps of a data collapse, on curves that scale exactly. */
#include <stdlib.h>

#include "engine/analysis/study/collapse/collapse.h"
#include "engine/analysis/study/collapse/search.h"
#include "tests/support/check.h"

enum { SIZES = 4, STEPS = 25, COUNT = SIZES * STEPS };
static const double exact[COLLAPSE_PARAMETERS] = {0.7, 1.25, 1.5};

static double scaling_function(double x)
{
    return (2 + tanh(x)) / hypot(x - 0.5, 2);
}

/* By falling size, with errors of 1% and no noise. The caller frees the points. */
static struct collapse exact_curves(void)
{
    struct collapse collapse = {0, allocate(COUNT, sizeof *collapse.points),
                                .held = {NAN, NAN, NAN}};
    for (int size = 8 << (SIZES - 1); size >= 8; size /= 2) {
        for (int step = 0; step < STEPS; step++) {
            const double t = 0.003 * (step - 9.3);
            const double value = pow(size, exact[COLLAPSE_POWER]) *
                                 scaling_function(t * pow(size, exact[COLLAPSE_INVERSE_NU]));
            collapse.points[collapse.count++] = (struct collapse_point){
                size, exact[COLLAPSE_PLACE] + t, .value = {.estimate = {value, value / 100}}};
        }
    }
    return collapse;
}

TEST(the_search_needs_no_starting_values)
{
    struct collapse collapse = exact_curves();
    const struct collapse_data data = collapse_data_of(collapse.points, collapse.count);
    double found[COLLAPSE_PARAMETERS];
    assert_true(collapse_search(&data, collapse.held, (struct coupling_range){0.67, 0.75}, found));
    assert_near("the critical point", found[COLLAPSE_PLACE], exact[COLLAPSE_PLACE], 0.001);
    assert_near("1/nu", found[COLLAPSE_INVERSE_NU], exact[COLLAPSE_INVERSE_NU], 0.05);
    assert_near("the power", found[COLLAPSE_POWER], exact[COLLAPSE_POWER], 0.05);
    free(data.curves);
    collapse_release(&collapse);
}

TEST(the_fit_recovers_the_parameters_and_the_function)
{
    struct collapse collapse = exact_curves();
    collapse_fit(&collapse, -INFINITY, INFINITY);
    assert_true(collapse.is_found);
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
        assert_near("a parameter", collapse.parameters[k].value, exact[k],
                    collapse.parameters[k].error / 2);
    for (int i = 0; i < COLLAPSE_CURVE_POINTS; i++)
        assert_near("the function", collapse.curve_y[i] / scaling_function(collapse.curve_x[i]), 1,
                    0.03);
    collapse_release(&collapse);
}

TEST(many_sizes_are_thinned_evenly)
{
    struct collapse_point points[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        points[i] = (struct collapse_point){.size = (double)i + 10};
    const struct collapse_data data = collapse_data_of(points, COUNT);
    assert_int_equal(data.count, MAX_COLLAPSE_CURVES);
    assert_true(data.curves[0].size == 10 && data.curves[data.count - 1].size == COUNT + 9);
    for (size_t i = 1; i < data.count; i++)
        assert_true(data.curves[i].size < 1.25 * data.curves[i - 1].size);
    free(data.curves);
}

static double rounding_of_steps(double step)
{
    struct collapse_point points[STEPS];
    for (int i = 0; i < STEPS; i++)
        points[i] = (struct collapse_point){8, .coupling = round((2.2 + i * step) * 1e4) / 1e4};
    const struct collapse_data data = collapse_data_of(points, STEPS);
    const double rounding = size_curve_rounding(data.curves, points[3].coupling);
    free(data.curves);
    return rounding;
}

TEST(only_uneven_steps_count_as_rounded)
{
    assert_near("exact steps", rounding_of_steps(0.0125), 0, 0);
    assert_near("rounded steps", rounding_of_steps(0.1 / 7), 1e-4 / sqrt(12), 1e-12);
}

RUN_TESTS(cmocka_unit_test(the_search_needs_no_starting_values),
          cmocka_unit_test(the_fit_recovers_the_parameters_and_the_function),
          cmocka_unit_test(many_sizes_are_thinned_evenly),
          cmocka_unit_test(only_uneven_steps_count_as_rounded))
