#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/series_input.h"

/* The copy has no terminator, so that a sanitizer sees any read past the end. */
static bool read_bytes(const char *bytes, size_t size, enum table_decimal decimal,
                       struct series_input *input, struct error *error)
{
    char *copy = memcpy(allocate(size, 1), bytes, size);
    bool ok =
        series_input_read(copy, size, &(struct table_options){.decimal = decimal}, input, error);
    free(copy);
    return ok;
}

/* "a[1 2][3] b[4 5][6]", with digits enough to tell any two doubles apart. */
static char *describe(const struct series_input *input)
{
    char *text;
    size_t size;
    FILE *stream = must(open_memstream(&text, &size));
    for (size_t i = 0; i < input->count; i++) {
        const struct frame_column *column = input->columns[i].data;
        fprintf(stream, "%s%s", i ? " " : "", column->name);
        const double *value = column->values;
        for (size_t replica = 0; replica < column->replica_count; replica++) {
            for (size_t j = 0; j < column->replica_lengths[replica]; j++)
                fprintf(stream, "%c%.17g", j ? ' ' : '[', *value++);
            fputc(']', stream);
        }
    }
    fclose(stream);
    return text;
}

static void assert_reads(const char *text, enum table_decimal decimal, const char *expected)
{
    struct series_input input;
    struct error error;
    if (!read_bytes(text, strlen(text), decimal, &input, &error))
        fail_msg("%s\nwas refused: %s", text, error.message);
    char *description = describe(&input);
    assert_string_equal(description, expected);
    free(description);
    series_input_release(&input);
}

static void assert_refused(const char *text, enum error_kind kind, const char *message)
{
    struct series_input input;
    struct error error = {0};
    bool ok = read_bytes(text, strlen(text), TABLE_DECIMAL_DETECT, &input, &error);
    if (ok || error.kind != kind || !strstr(error.message, message))
        fail_msg("expected kind %d: %s\ngot kind %d: %s", kind, message, error.kind, error.message);
    assert_null(input.frame);
}

static const struct {
    const char *text;
    const char *expected;
} accepted[] = {
    {"1.5\n\n-2\n", "column_1[1.5 -2]"},
    {"chain 1\n－１．２５\n2\n", "chain 1[-1.25 2]"},
    {"1\xa0-2\n3\xa0-4\n", "column_1[1 3] column_2[-2 -4]"},
    {"7\n", "column_1[7]"},
    {"E;m;note\n1;2;\n3;4;restart\n5;6;\n", "E[1 3 5] m[2 4 6]"},
    {"note,E\nok,1\n,2\nchecked twice,3\n", "E[1 2 3]"},
    {"Run 3\nEnergy per site\n1.5\n2", "Energy per site[1.5 2]"},
    {"energy\n1,5\n2\n", "energy[1.5 2]"},
    {"E [J]\n1,5\n2,25\n", "E [J][1.5 2.25]"},
    {"\"1,5\"\n\"2,25\"\n", "column_1[1.5 2.25]"},
    {"sep=;\n1,5\n2,25\n", "column_1[1.5 2.25]"},
    {"a,b\n1,5\n2,25\n", "a[1 2] b[5 25]"},
    {"1,5\n2,-3\n", "column_1[1 2] column_2[5 -3]"},
    {"1,5 2,5\n3,5 4\n", "column_1[1.5 3.5] column_2[2.5 4]"},
    {"a;b\n1,125;2\n3;4\n", "a[1.125 3] b[2 4]"},
    {"# energy\n1\n2\n", "energy[1 2]"},
    {"# some numbers\n1\n2\n", "column_1[1 2]"},
    {"# seed 7\n# E M\n1 2\n3 4\n", "E[1 3] M[2 4]"},
    {"# columns: E,M\n1 2\n3 4\n", "E[1 3] M[2 4]"},
    {"# first replica\n1 2\n3 4\n", "column_1[1 3] column_2[2 4]"},
    {"E,M\n[J],[1/K]\n# a b\n1.5,2\n3,4\n", "E[1.5 3] M[2 4]"},
    {"E (J)  1/L\n1 2\n3 4\n", "E (J)[1 3] 1/L[2 4]"},
    {"mean E\tL16\n1\t2\n3\t\t4\n", "mean E[1 3] L16[2 4]"},
    {"\"a \"\"b\"\"\",\"c\nd\",\xb5\x80\n1,2,3\n", "a \"b\"[1] c d[2] µ€[3]"},
    {",a,b\n0,1,2\n", "column_1[0] a[1] b[2]"},
    {"a,b,\n1,2,\n3,4\n", "a[1 3] b[2 4]"},
    {"sweep,E\n10,1\n20,2\n", "E[1 2]"},
    {"replica,sweep,E,M\n0,0,1,2\n0,1,3,4\n1,0,5,6\n", "E[1 3][5] M[2 4][6]"},
    {"E Replica\n1 7\n2 3\n3 7.0\n4 5\n5 3\n", "E[1 3][2 5][4]"},
    {"replica,E\nhot,1.5\ncold,2\nhot,3\n", "E[1.5 3][2]"},
    {"# replica sweep E\n0,0,1\n1,0,2\n", "E[1][2]"},
    {"\"E\" \"M\"\n\"1\" 5 6\n\"2\" 7 8\n", "column_1[1 2] E[5 7] M[6 8]"},
    {",0\n0,1.5\n1,2.5\n", "column_1[0 1] column_2[1.5 2.5]"},
    {"#! FIELDS time E\n#! SET x\n0 1\n1 2\n", "time[0 1] E[1 2]"},
    {"# E M\n# L=32 T=2.269\n1 2\n3 4\n", "E[1 3] M[2 4]"},
    {"# L=16 L=32\n1 2\n3 4\n", "L=16[1 3] L=32[2 4]"},
    {"L 32\nT 2.269\n1 2\n3 4\nDone after 2 steps\n", "column_1[1 3] column_2[2 4]"},
    {"L=32\nT = 2.269\nE\n1\n2\nmean = 1.5\n", "E[1 2]"},
    {"{1.5, -2*^1}\n", "column_1[1.5 -20]"},
    {"[{\"E\": 1, \"replica\": \"a\"}, {\"replica\": \"b\", \"E\": 2}]", "E[1][2]"},
    {" [1, -2.5e0]\n", "column_1[1 -2.5]"},
    {"[[1, 2], [3, 4], [5, 6]]", "column_1[1 3 5] column_2[2 4 6]"},
    {"{\"values\": [1, 2], \"columns\": [3]}", "values[1 2] columns[3]"},
    {"{\"E\": [[1, 2], [3]]}", "E[1 2][3]"},
    {"{\"\\u03c7\\u0001\\ud83d\\ude00\": [1]}", "χ 😀[1]"},
    {"{\"E\": [1, 2, 3], \"replica\": [0, 1, 0], \"sweep\": [0, 0, 1]}", "E[1 3][2]"},
    {"{\"columns\": [{\"values\": [1], \"name\": \"E\"}, {\"replicas\": [[2], [3, 4]]}]}",
     "E[1] column_2[2][3 4]"},
};

static void test_accepted_forms(void **state)
{
    (void)state;
    for (size_t i = 0; i < LENGTH(accepted); i++)
        assert_reads(accepted[i].text, TABLE_DECIMAL_DETECT, accepted[i].expected);
}

static const struct {
    const char *text;
    enum error_kind kind;
    const char *message;
} refusals[] = {
    {"123456", ERROR_SYNTAX, "line 1: the whole table is on one line, \"123456\"; curl -d"},
    {" 1.5 2.5 3.5", ERROR_SYNTAX, "use --data-binary @file"},
    {"energy1.52.5", ERROR_SYNTAX, "use --data-binary @file"},
    {"1.5,2.5,3.5\n", ERROR_INVALID, "line 1: \"1.5,2.5,3.5\" is the only row"},
    {"nan\n1\n2\n", ERROR_INVALID, "line 1, column 1: \"nan\" is not a finite number"},
    {"NA\n1\n2\n", ERROR_INVALID, "line 1, column 1: \"NA\" marks a missing value"},
    {"1\n#DIV/0!\n2\n", ERROR_INVALID, "line 2, column 1: \"#DIV/0!\" marks a missing value"},
    {"1.2.3\n1\n2\n", ERROR_SYNTAX, "line 1, column 1: \"1.2.3\" is not a number"},
    {"E\nO.5\n1\n2\n", ERROR_SYNTAX, "line 2, column 1: \"O.5\" is not a number"},
    {"E\nabout 1.5\n1\n2\n", ERROR_SYNTAX, "line 2, column 1: \"about 1.5\" is not a number"},
    {"1.5mV\n1\n2\n", ERROR_SYNTAX, "line 1, column 1: \"1.5mV\" is not a number"},
    {"1,ok\n2,ok\n", ERROR_SYNTAX, "line 1, \"1,ok\": column 2 holds text"},
    {"1\n2\n1.5(2)\n", ERROR_INVALID, "line 3, column 1: \"1.5(2)\" has an error bar"},
    {"a,b\n1.5,\n1.5,2\n", ERROR_INVALID, "line 2, column 2: the cell is empty"},
    {"a\tb\tc\n1\t\t3\n\t2\t3\n", ERROR_INVALID, "line 2, column 2: the cell is empty"},
    {"1,,3\n1,,3\n1,2,\n", ERROR_SYNTAX, "line 3: \"1,2,\" has its empty cells in other columns"},
    {"1 2\n3 4\n5\n", ERROR_SYNTAX, "line 3: \"5\" has 1 column, but line 1, \"1 2\", has 2"},
    {"a,b,c\n1.5,2\n3,4\n", ERROR_SYNTAX, "line 1: the header \"a,b,c\" names 3 columns"},
    {"replica E\n0 1 2\n1 1 2\n", ERROR_SYNTAX, "line 1: the header \"replica E\" names 2"},
    {"a,a\n1,2\n", ERROR_INVALID, "line 1, \"a,a\": two columns are named \"a\""},
    {"replica,sweep\n1,2\n", ERROR_INVALID, "there is no data: replica, sweep and text"},
    {"replica,E\n0,1\n,2\n", ERROR_INVALID, "line 3, column 1: the cell is empty"},
    {"sweep,E\n1,1\n2,1\n1,1\n", ERROR_INVALID, "line 4: sweep 1 follows sweep 2; put the rows"},
    {"[]", ERROR_INVALID, "there is no data"},
    {"{}", ERROR_INVALID, "there is no data"},
    {"[1, null]", ERROR_INVALID, "[1]: line 1: \"null\" marks a missing value"},
    {"[NaN, 1]", ERROR_INVALID, "[0]: line 1: \"NaN\" is not a finite number"},
    {"[1, 2,]", ERROR_SYNTAX, "line 1: expected a value after the last comma in the JSON"},
    {"[1\n2]", ERROR_SYNTAX, "line 2: expected a comma or ] in the JSON, but found: 2]"},
    {"[[1, 2], [3]]", ERROR_INVALID, "[1]: the row lacks \"column_2\""},
    {"[[1], [2, 3]]", ERROR_INVALID, "[1][1]: the row is longer than the first"},
    {"[{\"E\": 1}, {}]", ERROR_INVALID, "[1]: the row lacks \"E\""},
    {"{\"E\": [[1], []]}", ERROR_INVALID, "E[1]: there is no data"},
    {"{\"E\": [1, 1e999]}", ERROR_INVALID, "E[1]: line 1: \"1e999\" is too large"},
    {"{\"E\": [1], \"E\": [2]}", ERROR_INVALID, "two columns are named \"E\""},
    {"{\"\\ud83d\": [1]}", ERROR_SYNTAX, "with valid escapes"},
    {"{\"E\": [1], \"replica\": [0, 1]}", ERROR_INVALID, "a flat list of the same length"},
    {"{\"columns\": [{\"name\": \"E\"}]}", ERROR_INVALID, "columns[0]: the column has neither"},
    {"{\"columns\": [{\"value\": [1]}]}", ERROR_INVALID, "columns[0].value: unknown key"},
    {"{\"columns\": [{\"values\": [1], \"replicas\": [[1]]}]}", ERROR_INVALID, "either values or"},
    {"{\"columns\": [{\"values\": [1]}], \"E\": [1]}", ERROR_INVALID, "E: unexpected key"},
};

static void test_refusals_name_the_place_and_the_cause(void **state)
{
    (void)state;
    for (size_t i = 0; i < LENGTH(refusals); i++)
        assert_refused(refusals[i].text, refusals[i].kind, refusals[i].message);
}

static void test_a_bare_comma_needs_the_option(void **state)
{
    (void)state;
    const char *text = "1,5\n2,25\n";
    assert_refused(text, ERROR_SYNTAX,
                   "line 1: \"1,5\" may be one number with a decimal comma, or two columns; add "
                   "?decimal=comma for one, or ?decimal=point for two");
    assert_reads(text, TABLE_DECIMAL_COMMA, "column_1[1.5 2.25]");
    assert_reads(text, TABLE_DECIMAL_POINT, "column_1[1 2] column_2[5 25]");
}

/* `head`, the numbers from 1 to `count` each between `before` and `after`, and `tail`. */
struct pattern {
    const char *head;
    const char *before;
    const char *after;
    const char *tail;
};

static char *repeat(struct pattern pattern, size_t count)
{
    char *text;
    size_t size;
    FILE *stream = must(open_memstream(&text, &size));
    fputs(pattern.head, stream);
    for (size_t i = 1; i <= count; i++)
        fprintf(stream, "%s%zu%s", pattern.before, i, pattern.after);
    fputs(pattern.tail, stream);
    fclose(stream);
    return text;
}

static void test_limits_are_exact(void **state)
{
    (void)state;
    static const struct {
        struct pattern pattern;
        size_t allowed;
        const char *message;
    } limits[] = {
        {{"replica,E\n", "", ",0.5\n", ""}, 4096, "line 4098: there are more than 4096 replicas"},
        {{"{\"E\": [[0]", ",[", "]", "]}"}, 4095, "E[4096]: there are more than 4096 replicas"},
        {{"[[0", ",", "", "]]"}, 255, "there are more than 256 columns"},
    };
    for (size_t i = 0; i < LENGTH(limits); i++) {
        struct series_input input;
        struct error error;
        char *text = repeat(limits[i].pattern, limits[i].allowed);
        assert_true(read_bytes(text, strlen(text), TABLE_DECIMAL_DETECT, &input, &error));
        series_input_release(&input);
        free(text);
        text = repeat(limits[i].pattern, limits[i].allowed + 1);
        assert_refused(text, ERROR_TOO_LARGE, limits[i].message);
        free(text);
    }
}

static void test_a_row_that_is_too_wide_is_refused(void **state)
{
    (void)state;
    static const size_t widths[] = {257, 100000};
    for (size_t i = 0; i < LENGTH(widths); i++) {
        char *text = repeat((struct pattern){"", "", " ", "\n"}, widths[i]);
        assert_refused(text, ERROR_TOO_LARGE, " columns; ");
        free(text);
    }
}

static void test_rows_must_begin_in_the_first_mebibyte(void **state)
{
    (void)state;
    char *text = repeat((struct pattern){"", "# remark ", "\n", "1\n2\n"}, 100000);
    assert_refused(text, ERROR_TOO_LARGE, "no row of numbers begins within the first 1048576");
    free(text);
}

static void test_a_long_series_arrives_whole(void **state)
{
    (void)state;
    enum { COUNT = 300000 };
    static const struct pattern patterns[] = {{"E\n0\n", "", "\n", ""}, {"[0", ",", "", "]"}};
    for (size_t i = 0; i < LENGTH(patterns); i++) {
        struct series_input input;
        struct error error;
        char *text = repeat(patterns[i], COUNT);
        assert_true(read_bytes(text, strlen(text), TABLE_DECIMAL_DETECT, &input, &error));
        assert_int_equal(input.columns[0].data->replica_lengths[0], COUNT + 1);
        for (size_t j = 0; j <= COUNT; j++)
            assert_true(input.columns[0].data->values[j] == (double)j);
        series_input_release(&input);
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_accepted_forms),
        cmocka_unit_test(test_refusals_name_the_place_and_the_cause),
        cmocka_unit_test(test_a_bare_comma_needs_the_option),
        cmocka_unit_test(test_limits_are_exact),
        cmocka_unit_test(test_a_row_that_is_too_wide_is_refused),
        cmocka_unit_test(test_rows_must_begin_in_the_first_mebibyte),
        cmocka_unit_test(test_a_long_series_arrives_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
