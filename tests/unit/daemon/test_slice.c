/* Where slices end changes nothing. */
#include <stdlib.h>

#include "tests/support/specs.h"

static void assert_same(const struct buffer *a, const struct buffer *b)
{
    assert_int_equal(a->size, b->size);
    assert_memory_equal(a->bytes, b->bytes, a->size);
}

enum { KEPT = 600 };

/* Appends a slice's measurements to *series, row by row. */
static void append_rows(const struct job_spec *spec, const struct slice *slice,
                        struct buffer *series)
{
    struct chunk_rows rows = chunk_rows_create(&spec->layout);
    struct error error;
    for (size_t i = 0; i < slice->chunk_count; i++) {
        assert_ok(chunk_read(&slice->chunks[i], record_owner(spec, 0), &rows, &error), error);
        assert_int_equal(rows.start * rows.column_count * sizeof(double), series->size);
        for (size_t row = 0; row < rows.count; row++)
            for (size_t column = 0; column < rows.column_count; column++)
                buffer_append(series, &rows.columns[column][row], sizeof(double));
    }
    chunk_rows_release(&rows);
}

/* The stops fall within thermalization, at its end, and where blocks merge. */
static void check_cuts(const char *text)
{
    static const int64_t stops[] = {-90, -60, -1, 0, 1, 255, 256, 257, 513, 700};
    struct job_spec spec = spec_of(text);
    struct slice whole = slice_until(&spec, &(struct checkpoint){0}, 700), last = {0};
    struct buffer in_one = {0}, in_pieces = {0};
    append_rows(&spec, &whole, &in_one);
    for (size_t i = 0; i < LENGTH(stops); i++) {
        struct slice next = slice_until(&spec, &last.checkpoint, stops[i]);
        append_rows(&spec, &next, &in_pieces);
        slice_release(&last);
        last = next;
    }
    assert_int_equal(in_one.size, KEPT * spec.layout.column_count * sizeof(double));
    assert_same(&in_pieces, &in_one);
    buffer_release(&in_pieces);
    buffer_release(&in_one);
    assert_same(&last.checkpoint.state, &whole.checkpoint.state);
    assert_same(&last.checkpoint.summary, &whole.checkpoint.summary);
    slice_release(&last);
    slice_release(&whole);
    job_spec_release(&spec);
}

#define JOB(fields) "{\"sweeps\": 700, \"thermalization\": 100, \"keep_series\": 600, " fields "}"
#define ZF(algorithm) \
    JOB("\"model\": {\"point\": \"zf\"}, \"size\": 9, \"algorithm\": \"" algorithm "\"")

TEST(a_run_in_pieces_equals_the_run_in_one)
{
    check_cuts(ZF("embedding"));
    check_cuts(ZF("direct"));
    check_cuts(ZF("wolff"));
    check_cuts(ZF("reflection"));
    check_cuts(ZF("metropolis"));
    check_cuts(JOB(
        "\"model\": {\"J\": 0.5, \"K\": 0.1, \"q\": 3}, \"size\": 3, \"lattice\": \"honeycomb\""));
    check_cuts(JOB("\"model\": {\"potts\": 7}, \"graph\": {\"sites\": 3, \"bonds\": [[0, 1], [1, "
                   "2, 1, 0, 0]]}"));
}

TEST(a_checkpoint_that_disagrees_with_itself_is_refused)
{
    static const atomic_bool never;
    struct job_spec spec = spec_of(ZF("embedding"));
    struct slice early = slice_until(&spec, &(struct checkpoint){0}, 5);
    struct slice late = slice_until(&spec, &early.checkpoint, 6), next;
    const struct checkpoint mixed = {late.checkpoint.sweeps, late.checkpoint.summary,
                                     early.checkpoint.state};
    struct error error;
    assert_false(slice_run(&(struct slice_setup){&spec, 0, ISA_PORTABLE, 1, 1, &never}, &mixed,
                           &next, &error));
    assert_int_equal(error.kind, ERROR_DAMAGED);
    slice_release(&early);
    slice_release(&late);
}

/* With more clusters than flips, or none, one sweep would never end. */
TEST(a_tuning_that_wolff_cannot_have_learnt_is_refused)
{
    static const struct tuning tunings[] = {{.clusters = 5, .flips = 9},
                                            {0},
                                            {.clusters = UINT64_C(1) << 50, .flips = 9},
                                            {.clusters = 5, .flips = UINT64_MAX}};
    static const struct statistics none;
    struct job_spec spec = spec_of(ZF("wolff"));
    uint8_t spins[64] = {0};
    for (size_t i = 0; i < LENGTH(tunings); i++) {
        struct checkpoint checkpoint;
        struct chain_state read = {0};
        checkpoint_write(&spec, 0, &(struct chain_state){60, tunings[i], spins}, &none, &checkpoint,
                         &(struct error){0});
        assert_int_equal(checkpoint_read_state(&spec, 0, &checkpoint, &read, &(struct error){0}),
                         i == 0);
        free(read.spins);
        checkpoint_release(&checkpoint);
    }
}

RUN_TESTS(cmocka_unit_test(a_tuning_that_wolff_cannot_have_learnt_is_refused),
          cmocka_unit_test(a_run_in_pieces_equals_the_run_in_one),
          cmocka_unit_test(a_checkpoint_that_disagrees_with_itself_is_refused))
