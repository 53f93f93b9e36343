/* The statistical machinery against direct sums and closed forms. */
#include <stdlib.h>

#include "engine/analysis/job/statics.h"
#include "engine/analysis/statistics/series/autocorrelation.h"
#include "engine/analysis/statistics/series/bartlett.h"
#include "engine/analysis/statistics/series/tau_exp.h"
#include "tests/support/check.h"

static double value_at(size_t replica, uint64_t time)
{
    return sin(0.1 * (double)time + (double)replica) + (double)(time * 7919 % 13) / 10;
}

static bool read_values(void *context, size_t replica, uint64_t start, size_t count,
                        double *const *columns, struct error *error)
{
    (void)context, (void)error;
    for (size_t i = 0; i < count; i++)
        columns[0][i] = value_at(replica, start + i);
    return true;
}

TEST(autocorrelation_equals_the_direct_sum_over_unequal_replicas)
{
    enum { LAGS = 32 };
    static const uint64_t lengths[] = {1000, 0, 5, 64, 77};
    const struct series series = {1, LENGTH(lengths), lengths, read_values, NULL};
    const double mean = 0.6;
    double rho[LAGS], variance = 0;
    struct error error;
    assert_ok(autocorrelation_compute(&series, &mean, LAGS, (double *[]){rho}, &error), error);
    for (size_t lag = 0; lag < LAGS; lag++) {
        double sum = 0, pairs = 0;
        for (size_t replica = 0; replica < LENGTH(lengths); replica++)
            for (uint64_t t = 0; t + lag < lengths[replica]; t++, pairs++)
                sum += (value_at(replica, t) - mean) * (value_at(replica, t + lag) - mean);
        variance = lag == 0 ? sum / pairs : variance;
        assert_near("rho", rho[lag], sum / pairs / variance, 1e-12);
    }
}

static double *exponential(double tau, size_t count)
{
    double *rho = allocate(count, sizeof *rho);
    for (size_t t = 0; t < count; t++)
        rho[t] = exp(-(double)t / tau);
    return rho;
}

TEST(the_window_is_the_first_lag_past_six_tau)
{
    double *rho = exponential(10, 100);
    struct tau_int tau;
    assert_true(tau_int_estimate(rho, 100, 1000000, 6, &tau));
    assert_int_equal(tau.window, 60);
    assert_near("tau_int", tau.estimate.value, 0.5 + (rho[1] - rho[61]) / (1 - rho[1]), 1e-12);
    assert_false(tau_int_estimate(rho, 60, 1000000, 6, &tau));
    free(rho);
}

TEST(the_covariance_of_a_pure_exponential_is_equation_b_2)
{
    const double tau = 7, n = 1e5, coth = 1 / tanh(1 / tau);
    struct bartlett bartlett = {0};
    bartlett_assume(&bartlett, &(struct rho_ansatz){NULL, 0, 1, tau}, 40, n);
    double total = 0;
    for (size_t r = 1; r <= 40; r++) {
        for (size_t s = 1; s <= 40; s++) {
            const double apart = fabs((double)r - (double)s), sum = (double)(r + s);
            const double expected =
                (exp(-apart / tau) * (apart + coth) - exp(-sum / tau) * (sum + coth)) / n;
            assert_near("covariance", bartlett_covariance(&bartlett, r, s), expected, 1e-15);
            total += r > 3 && r <= 20 && s > 12 ? expected / (17 * 28) : 0;
        }
    }
    assert_near(
        "covariance of means",
        bartlett_mean_covariance(&bartlett, (struct lag_range){4, 17}, (struct lag_range){13, 28}),
        total, 1e-15);
    bartlett_release(&bartlett);
}

TEST(tau_exp_thins_long_intervals_and_recovers_a_pure_exponential)
{
    double *rho = exponential(500, 4096);
    struct tau_int tau_int;
    struct tau_exp scan = NO_TAU_EXP;
    assert_true(tau_int_estimate(rho, 4096, 30000000, 6, &tau_int));
    tau_exp_scan(rho, 30000000, tau_int.estimate.value, &scan);
    assert_int_equal(scan.count, 10);
    for (size_t i = 0; i < scan.count; i++) {
        assert_int_equal(scan.fits[i].status, TAU_EXP_CONVERGED);
        assert_true(scan.fits[i].stride > 1 && scan.fits[i].dof + 2 <= TAU_EXP_MAX_LAGS);
        assert_near("tau_exp", scan.fits[i].tau.value, 500, 1e-3);
    }
    free(rho);
}

TEST(tau_exp_reports_the_fits_that_fail)
{
    double *rho = exponential(10, 100);
    struct tau_exp scan = NO_TAU_EXP;
    rho[35] = -0.01;
    tau_exp_scan(rho, 1000000, 10, &scan);
    for (size_t i = 0; i < scan.count; i++)
        assert_int_equal(scan.fits[i].status,
                         scan.fits[i].t_max == 40 ? TAU_EXP_NOT_POSITIVE : TAU_EXP_CONVERGED);
    assert_int_equal(scan.count, 10);

    for (size_t t = 1; t < 100; t++)
        rho[t] = 0.1 + 0.001 * (double)t;
    scan = NO_TAU_EXP;
    tau_exp_scan(rho, 1000000, 10, &scan);
    assert_int_equal(scan.count, 10);
    for (size_t i = 0; i < scan.count; i++)
        assert_true(scan.fits[i].status == TAU_EXP_NO_CONVERGENCE && isnan(scan.fits[i].tau.value));
    free(rho);
}

TEST(running_statistics_keep_their_digits_beside_a_large_mean)
{
    enum { COUNT = 100003 };
    struct statistics statistics = statistics_create(0);
    double sum = 0, squares = 0;
    for (uint64_t t = 0; t < COUNT; t++) {
        const double step = (double)(t * 7919 % 101);
        statistics_add(&statistics, &(struct sample){.channel = {1e9 + step, 1e9 - step}});
        sum += step;
        squares += step * step;
        assert_true(statistics_blocks_used(&statistics) <= STATISTICS_BLOCKS);
    }
    struct blocks pool = {0};
    struct statics statics;
    pool_add(&pool, &statistics, 1);
    statics_prepare(&pool, &statics);
    const double variance = squares / COUNT - sum * sum / COUNT / COUNT;
    assert_int_equal(statics_total(&statics)->count, COUNT);
    assert_near("mean", statics_total(&statics)->mean[MOMENT_ENERGY], 1e9 + sum / COUNT, 1e-5);
    assert_near("variance",
                moments_energy_covariance(statics_total(&statics), FIELD_SIGMA, FIELD_SIGMA),
                variance, 1e-8 * variance);
    assert_near("covariance",
                moments_energy_covariance(statics_total(&statics), FIELD_SIGMA, FIELD_TAU),
                -variance, 1e-8 * variance);
    statics_release(&statics);
    blocks_release(&pool);
    statistics_release(&statistics);
}

RUN_TESTS(cmocka_unit_test(autocorrelation_equals_the_direct_sum_over_unequal_replicas),
          cmocka_unit_test(the_window_is_the_first_lag_past_six_tau),
          cmocka_unit_test(the_covariance_of_a_pure_exponential_is_equation_b_2),
          cmocka_unit_test(tau_exp_thins_long_intervals_and_recovers_a_pure_exponential),
          cmocka_unit_test(tau_exp_reports_the_fits_that_fail),
          cmocka_unit_test(running_statistics_keep_their_digits_beside_a_large_mean))
