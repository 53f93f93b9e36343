#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/point_input.h"

static const double clean[][3] = {{16, 141.41, 0.29}, {32, -474.23, 0.94}};

struct result {
    bool ok;
    struct point_input input;
    struct error error;
};

/* The copy has no terminator, so that a sanitizer sees any read past the end. */
static struct result read_bytes(const char *bytes, size_t size, enum table_decimal decimal)
{
    char *copy = memcpy(allocate(size, 1), bytes, size);
    struct result result = {0};
    result.ok = point_input_read(copy, size, &(struct table_options){.decimal = decimal},
                                 &fit_roles, &result.input, &result.error);
    free(copy);
    return result;
}

static struct result read_text(const char *text)
{
    return read_bytes(text, strlen(text), TABLE_DECIMAL_DETECT);
}

static void release(struct result *result)
{
    point_input_release(&result->input);
}

static void assert_clean(struct result result, const char *label)
{
    if (!result.ok)
        fail_msg("%s\nwas refused: %s", label, result.error.message);
    assert_int_equal(result.input.count, LENGTH(clean));
    for (size_t i = 0; i < LENGTH(clean); i++) {
        const struct table_point *point = &result.input.points[i];
        assert_memory_equal(((double[]){point->size, point->value, point->error}), clean[i],
                            sizeof clean[i]);
    }
    if (result.input.frame->doubts.count > 0)
        fail_msg("%s\ndrew a warning: %s", label, result.input.frame->doubts.items->message);
    release(&result);
}

static void assert_refused(struct result result, enum error_kind kind, const char *message)
{
    if (result.ok || result.error.kind != kind || !strstr(result.error.message, message))
        fail_msg("expected kind %d: %s\ngot kind %d: %s", kind, message, result.error.kind,
                 result.error.message);
}

#define CSV "16,141.41,0.29\n32,-474.23,0.94\n"
#define SPACED "16 141.41 0.29\n32 -474.23 0.94\n"

/* NOLINTBEGIN(bugprone-suspicious-missing-comma): titles are joined to CSV and SPACED */
static const char *const same_as_clean[] = {
    CSV,
    SPACED,
    "L,value,error\n" CSV,
    "16;141,41;0,29\r\n32;-474,23;0,94",
    "16;141.41;0.29\r32;-474.23;0.94\r",
    "16\t141,41\t0,29\n32\t-474,23\t0,94\n",
    "  16   141,41  0,29 \n  32  -474,23  0,94 \n",
    "16\t\t141.41\t0.29\n32\t-474.23 \t0.94\n",
    "16, 141.41, 0.29,\n32, -474.23, 0.94,\n",
    "| L | chi | err |\n|---|---|---|\n| 16 | 141.41 | 0.29 |\n| 32 | -474.23 | 0.94 |\n",
    "\"L\",\"chi, "
    "\"\"raw\"\"\",\"std.\nerror\"\n\"16\",\"141,41\",\"0,29\"\n32,\"-474,23\",\"0,94\"",
    "sep=;\n16;141,41;0,29\n32;-474,23;0,94\n",
    "\xef\xbb\xbf" CSV "\x1a",
    "16\u00a0141.41\u202f0.29\u202832 \u2212474.23 0.94\n",
    "16 1.4141D+02 2.9D-01\n32 -4.7423d2 9.4E-1\n",
    "# run 3\n\n16,141.41,0.29 # 1e6 sweeps\n,,\n\"\",\"\",\"\"\n# 24,1,1\n32,-474.23,0.94#\n\n",
    "Table 3: susceptibility,,\n2024-05-01\nK,0.44\n\nL,chi,err\n" CSV,
    "[Data]\n3 state Potts model\nError versus L\n" SPACED,
    "Run 3 results\nL chi err\n" SPACED,
    ",L,chi,,err\n,16,141.41,,0.29\n,32,-474.23,,0.94\n",
    "16 141.41 ± 0.29\n32 -474.23 +- 0.94\n",
    "L chi err\n16 141.41 \xb1 0.29\n32 -474.23 +/-0.94\n",
    "L\tchi\n16\t141.41\t±\t0.29\n32\t-474.23 (94)\n",
    "16,141.41(29)\n32,-474.23,0.94\n",
    "L;chi ± err\n16;141,41 ± 0,29\n32;-4,7423(94)e2\n",
    "chi,L\n141.41(29),16\n-474.23(94),32\n",
    "error,value,size\n0.29,141.41,16\n0.94,-474.23,32\n",
    "L,dchi,chi\n-----\nsites,J,J\n16,0.29,141.41\n32,0.94,-474.23\n",
    "# L err chi\n# written by run.py\n16,0.29,141.41\n32,0.94,-474.23\n",
    "L,chi,error,remark\n16,141.41,0.29,ok\n32,-474.23,0.94,ok\n",
    "L,sigma,err\n" CSV,
    "L,K,chi,chi_err\n16,0.4,141.41,0.29\n32,0.4,-474.23,0.94\n",
    "model,L,value,error,note\nZF,16,141.41,0.29,\nZF,32,-474.23,0.94,run again\n",
    ",L,chi,err\n0,16,141.41,0.29\n1,32,-474.23,0.94\n",
    "\"L\" \"chi\" \"err\"\n\"5\" 16 141.41 0.29\n\"9\" 32 -474.23 0.94\n",
    "\"\",\"L\",\"chi\",\"err\"\n\"1\",16,141.41,0.29\n\"2\",32,-474.23,0.94\n",
    "Unnamed: 0,L,chi,err\n0,16,141.41,0.29\n1,32,-474.23,0.94\n",
    "0,1,2\n" CSV,
    ",0,1,2\n0,16,141.41,0.29\n1,32,-474.23,0.94\n",
    "N,X,err\n" CSV,
    "L,sigma,delta\n" CSV,
    "x,y,dy\n" CSV,
    "length,mean,sd,n\n16,141.41,0.29,100\n32,-474.23,0.94,50\n",
    "L,M (%),error (%)\n" CSV,
    "L,chi,error (68%)\n" CSV,
    "L,chi,err\n-,1/K,-\n" CSV,
    "T = 2.269\nseed: 7\nsweeps 1000\n" SPACED "Done in 3.5 s on 4 cores\n-----\nchi2 = 0.4\n",
    "2.269 1000\nL chi err\n" SPACED,
    "% L err chi\n// by run.m\n16 0.29 141.41\n32 0.94 -474.23\n",
    "@ view 0.1, 0.1, 0.7\n@TYPE xydy\n" SPACED "&\n",
    "--b\r\nContent-Disposition: form-data; name=\"f\"\r\n\r\n" CSV "\r\n--b--\r\n",
    "{{16, 1.4141*^2, 0.29`}, {32, -474.23`15.95, 9.4*^-1}}",
    "[{\"model\": \"zf\", \"L\": 16, \"chi\": 141.41, \"dchi\": 0.29},"
    " {\"model\": \"zf\", \"L\": 32, \"chi\": -474.23, \"dchi\": 0.94}]",
    "[[16, 141.41, 0.29], [32, -474.23, 0.94]]",
    "```json\n[[16, 141.41, 0.29], [32, -474.23, 0.94]]\n```\n",
    "{\"rows\": [[16, 141.41, 0.29], [32, -474.23, 0.94]]}",
    "{\"data\": [[16, 141.41, 0.29], {\"error\": 0.94, \"\\u004c\": 32, \"value\": -474.23}]}",
    "{\"points\": [{\"size\": 16, \"value\": 141.41, \"error\": 0.29}, [32, -474.23, 0.94]]}",
    "{\"L\": [16, 32], \"error\": [0.29, 0.94], \"value\": [141.41, -474.23]}",
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */

static void test_every_form_equals_the_clean_file(void **state)
{
    (void)state;
    for (size_t i = 0; i < LENGTH(same_as_clean); i++)
        assert_clean(read_text(same_as_clean[i]), same_as_clean[i]);
}

static void test_every_encoding_equals_the_clean_file(void **state)
{
    (void)state;
    static const char *const encodings[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < LENGTH(encodings); i++) {
        char text[] = "\ufeffL\tχ 😀\r\n16\t141.41 ± 0.29\r\n32\t-474.23(94)\r\n";
        char bytes[4 * sizeof text];
        char *from = text;
        char *to = bytes;
        size_t from_left = strlen(text);
        size_t to_left = sizeof bytes;
        iconv_t converter = iconv_open(encodings[i], "UTF-8");
        assert_int_equal(iconv(converter, &from, &from_left, &to, &to_left), 0);
        iconv_close(converter);
        size_t size = sizeof bytes - to_left;
        assert_clean(read_bytes(bytes, size, TABLE_DECIMAL_DETECT), encodings[i]);
        assert_refused(read_bytes(bytes, size - 1, TABLE_DECIMAL_DETECT), ERROR_SYNTAX,
                       "damaged UTF-16 or UTF-32");
        if (strstr(encodings[i], "16"))
            assert_clean(read_bytes(bytes + 2, size - 2, TABLE_DECIMAL_DETECT), "without a mark");
    }
}

static const struct {
    const char *text;
    enum error_kind kind;
    const char *message;
} refusals[] = {
    {"", ERROR_SYNTAX, "the body is empty"},
    {"# nothing\n\n", ERROR_SYNTAX, "only comments and blank lines"},
    {"L,value,error\n", ERROR_SYNTAX, "the last is line 1, \"L,value,error\""},
    {"PK\3\4", ERROR_SYNTAX, ".xlsx"},
    {"16,141.41,0.2932,-474.23,0.94", ERROR_SYNTAX, "use --data-binary @file"},
    {"# L chi err16 141.41 0.29", ERROR_SYNTAX, "use --data-binary @file"},
    {CSV "64,NaN,1\n", ERROR_INVALID, "line 3, column 2: \"NaN\" is not a finite number"},
    {"8,-inf,1\n" CSV, ERROR_INVALID, "line 1, column 2: \"-inf\" is not a finite number"},
    {CSV "64,1,1.#INF\n", ERROR_INVALID, "line 3, column 3: \"1.#INF\" is not a finite"},
    {CSV "64,1e999,1\n", ERROR_INVALID, "line 3, column 2: \"1e999\" is too large"},
    {CSV "#N/A,1,1\n", ERROR_INVALID, "line 3, column 1: \"#N/A\" marks a missing value"},
    {CSV "64,1,0.00\n", ERROR_INVALID, "line 3: the error must be positive, but is 0"},
    {CSV "64,1.5 ± -2\n", ERROR_INVALID, "line 3: the error must be positive, but is -2"},
    {"0,1,1\n" CSV, ERROR_INVALID, "line 1: L must be positive, but is 0"},
    {CSV "64,,1\n", ERROR_INVALID, "line 3, column 2: the cell is empty"},
    {"8\t\t1\n16\t2\t1\n32\t2\t1\n", ERROR_INVALID, "line 1, column 2: the cell is empty"},
    {CSV "64,1\n", ERROR_SYNTAX,
     "line 3: \"64,1\" has 2 columns, but line 1, \"16,141.41,0.29\", has 3"},
    {"8,1,1,1\n" CSV, ERROR_SYNTAX, "line 1: \"8,1,1,1\" has 4 columns, but line 2"},
    {"8,4l.2,0.1\n" CSV, ERROR_SYNTAX, "line 1, column 2: \"4l.2\" is not a number"},
    {"L8,41.2,0.1\n" CSV, ERROR_SYNTAX, "line 1, column 1: \"L8\" is not a number"},
    {"L=8 41.2 0.1\n" SPACED, ERROR_SYNTAX, "line 1, column 1: \"L=8\" is not a number"},
    {"8,a,b\n" CSV, ERROR_SYNTAX, "if the line is not data, start it with #"},
    {"8 41.2,0.1\n" CSV, ERROR_SYNTAX, "line 1: \"8 41.2,0.1\" has 2 columns"},
    {"L,chi,err\nlost\n" CSV, ERROR_SYNTAX, "line 2: \"lost\" has 1 column, but"},
    {CSV "L,chi,err\n" CSV, ERROR_SYNTAX, "line 3, column 1: \"L\" is not a number"},
    {CSV "64,\x1b\xff,1\n", ERROR_SYNTAX, "line 3, column 2: \" ÿ\" is not a number"},
    {CSV "64,\"1,590.2\",1\n", ERROR_SYNTAX, "without thousands separators"},
    {CSV "\"1,024\",1,1\n", ERROR_SYNTAX, "\"1,024\" has a comma, but \"141.41\" on line 1 has a"},
    {CSV "64(1),1\n", ERROR_INVALID, "line 3, column 1: \"64(1)\" has an error bar"},
    {"16,1\n32,2\n", ERROR_INVALID, "line 1, \"16,1\": the table has 2 columns, but a fit needs 3"},
    {"16,1,1,1\n", ERROR_INVALID, "which of the 4 columns are L, value and error; list them"},
    {"L,chi,xi,err\n16,1,1,1\n", ERROR_INVALID, "as in ?columns=L,xi,err"},
    {"a,b,L\n1,1,16\n", ERROR_INVALID, "line 1, \"a,b,L\": it is not clear"},
    {"L,K,chi,err\n" CSV, ERROR_SYNTAX, "line 1: the header \"L,K,chi,err\" names 4 columns, but"},
    {"runs/chi.txt", ERROR_SYNTAX, "is the name of a file, not its content; with curl, put @"},
    {"// chi\n[[16, 1, 1]]", ERROR_SYNTAX,
     "line 1: expected an array in the JSON, but found a comment"},
    {"[[16, 1, 1], # first\n[32, 1, 1]]", ERROR_SYNTAX, "but found a comment"},
    {"{{16, 1, 1}, {32, 1", ERROR_SYNTAX, "the list ends where a comma or } should follow"},
    {CSV "Restart\n" CSV, ERROR_SYNTAX, "line 3: \"Restart\" has 1 column"},
    {"--b\r\nContent-Type: a\r\n\r\n" CSV "\r\n--b\r\nContent-Type: a\r\n\r\n1\r\n--b--",
     ERROR_SYNTAX, "one whole file"},
    {"[]", ERROR_INVALID, "there is no data"},
    {"[[16, 1]]", ERROR_INVALID, "the table has 2 columns"},
    {"[[16, 1, 1, 1]]", ERROR_INVALID, "as in ?columns=1,2,3"},
    {"[[16, 1, 1],\n[32, NaN, 1]]", ERROR_INVALID, "[1][1]: line 2: \"NaN\" is not a finite"},
    {"[[16, \"1\", 1]]", ERROR_SYNTAX, "[0][1]: line 1: expected a number in the JSON, but found"},
    {"[[16, 1, 1]] x", ERROR_SYNTAX, "expected nothing more in the JSON, but found: x"},
    {"[[16, 1, 1]", ERROR_SYNTAX, "the JSON ends where a comma or ] should follow"},
    {"{\"points\": [[8, 1, 1], [9, 1, 0]]}", ERROR_INVALID, "row 2: the error must"},
    {"[{\"L\": 8, \"size\": 8}]", ERROR_INVALID, "[0].size: two columns are named"},
    {"[{\"L\": 8}, {\"chi\": 8}]", ERROR_INVALID, "[1].chi: the first row has no such key"},
    {"{\"rows\": [], \"data\": []}", ERROR_INVALID, "data: unexpected key"},
    {"{\"L\": [8, 16], \"value\": [1], \"error\": [1]}", ERROR_INVALID,
     "has 1 values and \"L\" has 2"},
};

static void test_refusals_name_the_place_and_the_cause(void **state)
{
    (void)state;
    for (size_t i = 0; i < LENGTH(refusals); i++)
        assert_refused(read_text(refusals[i].text), refusals[i].kind, refusals[i].message);
}

static void test_points_remember_their_lines(void **state)
{
    (void)state;
    struct result text = read_text("L,\"chi\r\nmean\",err\r\n\r\n16,1,1\r# 24\n32,1,1");
    assert_string_equal(PLACE(text.input.frame, 0), "line 4");
    assert_string_equal(PLACE(text.input.frame, 1), "line 6");
    release(&text);
    struct result json = read_text("\n[[16, 1, 1]]");
    assert_string_equal(PLACE(json.input.frame, 0), "row 1");
    release(&json);
}

static void test_a_mark_that_may_group_thousands_needs_the_option(void **state)
{
    (void)state;
    const char *text = "16\t1,250\t3\n";
    assert_refused(read_text(text), ERROR_SYNTAX,
                   "line 1: the comma in \"1,250\" may mark decimals or thousands; add "
                   "?decimal=comma");
    assert_refused(read_bytes(text, strlen(text), TABLE_DECIMAL_POINT), ERROR_SYNTAX,
                   "\"1,250\" has a comma, but the request says ?decimal=point");
    struct result result = read_bytes(text, strlen(text), TABLE_DECIMAL_COMMA);
    assert_true(result.input.points[0].value == 1.25);
    release(&result);
}

static void test_a_thousand_points_are_the_limit(void **state)
{
    (void)state;
    enum { WIDTH = sizeof "1000 1 1\n" - 1 };
    char text[1001 * WIDTH + 1];
    for (size_t i = 0; i < 1001; i++)
        snprintf(text + i * WIDTH, WIDTH + 1, "%4zu 1 1\n", i + 1);
    struct result result = read_bytes(text, strlen(text) - WIDTH, TABLE_DECIMAL_DETECT);
    assert_int_equal(result.input.count, 1000);
    release(&result);
    assert_refused(read_text(text), ERROR_TOO_LARGE, "line 1001: a fit takes at most 1000 points");
}

static void test_a_collapse_also_has_a_coupling(void **state)
{
    (void)state;
    static const struct {
        const char *text, *columns;
    } tables[] = {
        {"8 2.2 0.6 0.01\n8 2.3 0.5 0.02\n", NULL},
        {"T L value err\n2.2 8 0.6 0.01\n2.3 8 0.5 0.02\n", NULL},
        {"K,L,U\n2.2,8,0.60(1)\n2.3,8,0.50(2)\n", NULL},
        {"q L beta U dU\n3 8 2.2 0.6 0.01\n3 8 2.3 0.5 0.02\n", NULL},
        {"2.2 8 1 +- 1 0.6 +- 0.01\n2.3 8 1 +- 1 0.5 +- 0.02\n", "2,1,4"},
        {"{\"h\": [2.2, 2.3], \"size\": [8, 8], \"value\": [0.6, 0.5], \"error\": [0.01, 0.02]}",
         NULL},
    };
    static const struct table_point expected[] = {{8, 2.2, 0.6, 0.01, 0}, {8, 2.3, 0.5, 0.02, 1}};
    for (size_t i = 0; i < LENGTH(tables); i++) {
        struct point_input input;
        struct error error;
        if (!point_input_read(tables[i].text, strlen(tables[i].text),
                              &(struct table_options){.columns = tables[i].columns},
                              &collapse_roles, &input, &error))
            fail_msg("%s\nwas refused: %s", tables[i].text, error.message);
        assert_int_equal(input.count, LENGTH(expected));
        assert_memory_equal(input.points, expected, sizeof expected);
        assert_int_equal(input.frame->doubts.count, 0);
        point_input_release(&input);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_form_equals_the_clean_file),
        cmocka_unit_test(test_every_encoding_equals_the_clean_file),
        cmocka_unit_test(test_refusals_name_the_place_and_the_cause),
        cmocka_unit_test(test_points_remember_their_lines),
        cmocka_unit_test(test_a_mark_that_may_group_thousands_needs_the_option),
        cmocka_unit_test(test_a_collapse_also_has_a_coupling),
        cmocka_unit_test(test_a_thousand_points_are_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
