#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "schema/table/number.h"

static struct number read_number(const char *text)
{
    struct number number;
    if (number_read(span_of(text), &number) != NUMBER_OK)
        fail_msg("%s was refused", text);
    return number;
}

static void test_every_spelling_gives_the_same_doubles(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double value;
        double error;
    } cases[] = {
        {"141.41", 141.41, 0},
        {"+141,41", 141.41, 0},
        {"-.5", -0.5, 0},
        {"-0.0", -0.0, 0},
        {"5.", 5, 0},
        {"1.0D-03", 1e-3, 0},
        {"0.14141d+003", 141.41, 0},
        {"0.1234-101", 1.234e-102, 0},
        {"-1.5+100", -1.5e100, 0},
        {"1.5`20.*^-3", 1.5e-3, 0},
        {"9007199254740993", 9007199254740992.0, 0},
        {"4.9e-324", 4.9e-324, 0},
        {"1e-99999999999999999999", 0, 0},
        {"141.41 ± 0.29", 141.41, 0.29},
        {"141.41+-0.29", 141.41, 0.29},
        {"141,41 +/- 2,9e-1", 141.41, 0.29},
        {"141.41(29)", 141.41, 0.29},
        {"-141.41 (29)", -141.41, 0.29},
        {"1.4141(29)e2", 141.41, 0.29},
        {"1.4141e2(29)", 141.41, 0.29},
        {"1.23(1.2)D-7", 1.23e-7, 1.2e-7},
        {"0.0010(3)", 0.001, 0.0003},
        {"534(68)", 534, 68},
        {"12.3(1.2)", 12.3, 1.2},
        {"12.3(12)", 12.3, 1.2},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct number number = read_number(cases[i].text);
        assert_memory_equal(&number.value, &cases[i].value, sizeof(double));
        assert_memory_equal(&number.error, &cases[i].error, sizeof(double));
        assert_int_equal(number.has_error, cases[i].error != 0);
    }
}

static void test_rounding_agrees_with_strtod(void **state)
{
    (void)state;
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 200000; i++) {
        char text[64];
        snprintf(text, sizeof text, "%.*fe%ld", i % 21, 20 * erand48(seed) - 10,
                 nrand48(seed) % 81 - 40);
        double expected = strtod(text, NULL);
        double value = read_number(text).value;
        assert_memory_equal(&value, &expected, sizeof value);
    }
}

static void test_what_is_no_number_is_told_apart(void **state)
{
    (void)state;
    static const char *const texts[][16] = {
        [NUMBER_NOT_FINITE] = {"NaN", "-nan", "+Infinity", "-1.#IND"},
        [NUMBER_OVERFLOW] = {"1e309", "-1e99999999999999999999", "1 ± 1e999"},
        [NUMBER_MISSING] = {"NA", "null", "#DIV/0!", "*******", "-"},
        [NUMBER_EMPTY] = {""},
        [NUMBER_MALFORMED] = {"0x10", "1e", "1.2.3", "1,", "--1", "1.0-10", "5%", "1 2", "1.5(2",
                              "1.5()", "1.5 ±", "1.5 ± 0,2", "1.2e3(0.1)", "1e2(3)e2"},
    };
    for (size_t status = 0; status < LENGTH(texts); status++)
        for (const char *const *text = texts[status]; *text; text++) {
            struct number number;
            if (number_read(span_of(*text), &number) != status)
                fail_msg("%s does not have status %zu", *text, status);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_spelling_gives_the_same_doubles),
        cmocka_unit_test(test_rounding_agrees_with_strtod),
        cmocka_unit_test(test_what_is_no_number_is_told_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
