/* Buffers that grow with the window fail with an error, and never end the program. */
#include <gsl/gsl_errno.h>

#include "engine/analysis/statistics/series/autocorrelation.h"
#include "engine/analysis/statistics/series/bartlett.h"
#include "tests/support/check.h"

/* No machine has room for this many numbers. */
#define TOO_MANY ((size_t)1 << (8 * sizeof(size_t) - 6))

/* The sanitizers' allocators abort on such a request, unless these hooks tell them not to. */
// NOLINTBEGIN
const char *__asan_default_options(void), *__tsan_default_options(void);

__attribute__((visibility("default"))) const char *__asan_default_options(void)
{
    return "allocator_may_return_null=1";
}

__attribute__((visibility("default"))) const char *__tsan_default_options(void)
{
    return "allocator_may_return_null=1";
}
// NOLINTEND

TEST(gsl_does_not_abort_even_before_the_first_analysis)
{
    assert_true(chi2_level(1, 1) > 0); /* A program that links no analysis needs no handler. */
    assert_null(gsl_fft_real_wavetable_alloc(0));
}

TEST(too_many_lags_are_a_system_error)
{
    const struct series series = {1, 1, (uint64_t[]){100}, NULL, NULL};
    double mean = 0, rho = 0;
    struct error error = {0};
    assert_false(autocorrelation_compute(&series, &mean, TOO_MANY, (double *[]){&rho}, &error));
    assert_int_equal(error.kind, ERROR_SYSTEM);

    error.kind = ERROR_NONE;
    assert_false(series_walk(&series, TOO_MANY, NULL, NULL, &error));
    assert_int_equal(error.kind, ERROR_SYSTEM);
}

TEST(covariances_can_be_assumed_again_after_a_failure)
{
    const struct rho_ansatz ansatz = {NULL, 0, 1, 7};
    struct bartlett bartlett = {0};
    assert_true(bartlett_assume(&bartlett, &ansatz, 40, 1e5));
    const double before = bartlett_covariance(&bartlett, 3, 5);
    assert_false(bartlett_assume(&bartlett, &ansatz, TOO_MANY / 4, 1e5));
    assert_true(bartlett_assume(&bartlett, &ansatz, 40, 1e5));
    assert_near("covariance", bartlett_covariance(&bartlett, 3, 5), before, 0);
    bartlett_release(&bartlett);
}

RUN_TESTS(cmocka_unit_test(gsl_does_not_abort_even_before_the_first_analysis),
          cmocka_unit_test(too_many_lags_are_a_system_error),
          cmocka_unit_test(covariances_can_be_assumed_again_after_a_failure))
