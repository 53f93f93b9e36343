/* cmocka, and assertions on numbers. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "engine/analysis/statistics/estimate.h"
#include "engine/base/memory.h"

/* Statistical tests have fixed seeds, and allow this many standard deviations. */
#define SIGMAS 4

#define TEST(name) static void name(__attribute__((unused)) void **state)

/* A program's one argument, such as '*threads*', picks among its tests by name. */
#define RUN_TESTS(...)                                    \
    int main(int argc, char **argv)                       \
    {                                                     \
        const struct CMUnitTest tests[] = {__VA_ARGS__};  \
        if (argc > 1)                                     \
            cmocka_set_test_filter(argv[1]);              \
        return cmocka_run_group_tests(tests, NULL, NULL); \
    }

static inline void assert_near(const char *what, double actual, double expected, double tolerance)
{
    if (!(fabs(actual - expected) <= tolerance))
        fail_msg("%s is %.12g, not %.12g within %.3g", what, actual, expected, tolerance);
}

static inline void assert_agrees(const char *what, struct estimate estimate, double exact)
{
    assert_near(what, estimate.value, exact, SIGMAS * estimate.error);
}

/* For a call that fills `error`. */
#define assert_ok(call, error)                          \
    do {                                                \
        if (!(call))                                    \
            fail_msg("%s: %s", #call, (error).message); \
    } while (0)
