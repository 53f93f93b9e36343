/* The linear fit, the root finder and the summaries of posteriors, against closed forms. */
#include "engine/analysis/statistics/linear_fit.h"
#include "engine/analysis/statistics/posterior.h"
#include "engine/base/root.h"
#include "tests/support/check.h"

#define EXACT 1e-12

/* With x = -1, 0, 1 and errors of 1/2, a = mean(y) and b = (y_2 - y_0) / 2. */
TEST(a_straight_line_has_the_textbook_coefficients)
{
    double columns[3][3] = {{2, 2, 2}, {-2, 0, 2}, {2 * 1, 2 * 4, 2 * 4}}, response[3];
    const struct linear_model model = {3, 2, 3, .columns = *columns};
    struct linear_fit fit;
    assert_true(linear_fit(&model, &fit));
    const struct estimate a = linear_fit_coefficient(&model, &fit, 0, NULL),
                          b = linear_fit_coefficient(&model, &fit, 1, response);
    assert_near("a", a.value, 3, EXACT);
    assert_near("its error", a.error, 0.5 / sqrt(3), EXACT);
    assert_near("b", b.value, 1.5, EXACT);
    assert_near("its error", b.error, 0.5 / sqrt(2), EXACT);
    assert_near("level", chi2_level(fit.chi2, 1), erfc(sqrt(6.0 / 2)), EXACT);
    for (int i = 0; i < 3; i++)
        assert_near("response", response[i], (i - 1) / 4.0, EXACT);
}

/* C = {{1, 1/2}, {1/2, 4}} has the determinant 15/4, and gives the values the weights 7 : 1. */
TEST(correlated_values_are_weighed_by_the_inverse_covariance)
{
    double covariance[2][3] = {{1, NAN, NAN}, {0.5, 4, NAN}};
    double columns[2][3] = {{1, 1, NAN}, {1, 9, NAN}}, response[2], weights[2];
    const struct linear_model model = {2, 1, 3, *covariance, .columns = *columns};
    struct linear_fit fit;
    assert_true(linear_fit(&model, &fit));
    const struct estimate mean = linear_fit_coefficient(&model, &fit, 0, response);
    assert_near("mean", mean.value, 2, EXACT);
    assert_near("error", mean.error, sqrt(15.0 / 16), EXACT);
    assert_near("response", response[0], 7.0 / 8, EXACT);
    assert_near("chi2", fit.chi2, 16, EXACT);
    assert_near("evidence", fit.log_evidence, -(16 + log(4)) / 2, EXACT);
    linear_fit_weights(&model, weights);
    assert_near("weight", weights[0], -2, EXACT);
    assert_near("weight", weights[1], 2, EXACT);
    linear_fit_invert(&model);
    assert_near("C^-1", covariance[0][1], -2.0 / 15, EXACT);
    assert_near("C^-1 X", columns[0][0], 14.0 / 15, EXACT);
}

/* One value y with the error 1 and a prior of width w is Gaussian with the variance 1 + w^2. */
TEST(a_prior_shrinks_a_coefficient_and_enters_the_evidence)
{
    double columns[] = {1, 5};
    const struct linear_model model = {1, 1, 1, NULL, columns, (double[]){2}};
    struct linear_fit fit;
    assert_true(linear_fit(&model, &fit));
    assert_near("value", fit.coefficients[0], 4, EXACT);
    assert_near("error", linear_fit_coefficient(&model, &fit, 0, NULL).error, sqrt(0.8), EXACT);
    assert_near("evidence", fit.log_evidence, -(25.0 / 5 + log(5)) / 2, EXACT);
}

TEST(a_term_with_a_prior_may_be_moved_into_the_covariance)
{
    const double f[] = {1, 0.5, 0.2}, width = 3;
    double both[3][3] = {{1, 1, 1}, {f[0], f[1], f[2]}, {4, 1, 2}};
    double one[2][3] = {{1, 1, 1}, {4, 1, 2}}, covariance[3][3];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            covariance[i][j] = (i == j) + width * width * f[i] * f[j];
    struct linear_fit a, b;
    assert_true(
        linear_fit(&(struct linear_model){3, 2, 3, NULL, *both, (double[]){INFINITY, width}}, &a));
    assert_true(linear_fit(&(struct linear_model){3, 1, 3, *covariance, *one, NULL}, &b));
    assert_near("constant", a.coefficients[0], b.coefficients[0], EXACT);
    assert_near("chi2", a.chi2, b.chi2, EXACT);
    assert_near("evidence", a.log_evidence, b.log_evidence, EXACT);
}

static bool fits_pair(double covariance, double x, double y)
{
    double matrix[] = {1, 0, covariance, 1}, columns[] = {x, x, 1, y};
    return linear_fit(&(struct linear_model){2, 1, 2, matrix, columns, NULL},
                      &(struct linear_fit){0});
}

TEST(a_fit_without_a_solution_fails)
{
    assert_true(fits_pair(0.5, 1, 2));
    assert_false(fits_pair(2, 1, 2));
    assert_false(fits_pair(0.5, 0, 2));
    assert_false(fits_pair(0.5, 1, NAN));
}

static bool has_smaller_square(const void *context, double x)
{
    return x * x < *(const double *)context;
}

TEST(a_root_is_found_in_either_direction_or_else_an_end)
{
    assert_near("upwards", root_find(0, 4, has_smaller_square, &(double){2}), M_SQRT2, 0x1p-48);
    assert_near("downwards", root_find(0, -4, has_smaller_square, &(double){2}), -M_SQRT2, 0x1p-48);
    assert_near("always", root_find(0, 4, has_smaller_square, &(double){99}), 4, 0x1p-48);
    assert_near("never", root_find(1, 4, has_smaller_square, &(double){0}), 1, 0);
}

/* Three Gaussians far apart, with 1/4, 1/2 and 1/4 of an evidence that a double cannot hold. The
 * tail of 2.275% is 9.1% of an outer one, which lies beyond 1.33462 of its deviations. */
TEST(a_mixture_has_a_quarter_of_its_central_interval_as_its_error)
{
    struct hypothesis all[] = {{1000, {-20, 1}}, {1000 + M_LN2, {3, 1}}, {1000, {40, 1}}};
    assert_near("evidence", mixture_normalise(all, LENGTH(all)), 1000 + log(4), EXACT);
    assert_near("median", mixture_estimate(all, LENGTH(all)).value, 3, 1e-9);
    assert_near("error", mixture_estimate(all, LENGTH(all)).error, (60 + 2 * 1.33462) / 4, 1e-5);
}

static double exponential(const void *context, double x)
{
    (void)context;
    return -x;
}

/* The share q lies below -log(1 - q). */
TEST(a_grid_has_half_of_its_longer_side_as_its_error)
{
    struct posterior posterior;
    posterior_create(&posterior, 0, 30, NAN, exponential, NULL);
    assert_near("median", posterior_estimate(&posterior).value, M_LN2, 0.01);
    assert_near("error", posterior_estimate(&posterior).error, (-log(0.02275) - M_LN2) / 2, 0.01);
}

RUN_TESTS(cmocka_unit_test(a_straight_line_has_the_textbook_coefficients),
          cmocka_unit_test(correlated_values_are_weighed_by_the_inverse_covariance),
          cmocka_unit_test(a_prior_shrinks_a_coefficient_and_enters_the_evidence),
          cmocka_unit_test(a_term_with_a_prior_may_be_moved_into_the_covariance),
          cmocka_unit_test(a_fit_without_a_solution_fails),
          cmocka_unit_test(a_root_is_found_in_either_direction_or_else_an_end),
          cmocka_unit_test(a_mixture_has_a_quarter_of_its_central_interval_as_its_error),
          cmocka_unit_test(a_grid_has_half_of_its_longer_side_as_its_error))
