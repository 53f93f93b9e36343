/* Binary records read back exactly, and damaged or foreign ones are refused. */
#include <stdlib.h>

#include "schema/binary/spool_file.h"
#include "schema/export/label.h"
#include "tests/support/specs.h"

#define SPEC(seed) \
    "{\"model\": {\"point\": \"zf\"}, \"size\": 5, \"sweeps\": 40, \"seed\": " #seed "}"

TEST(chunks_keep_every_bit)
{
    static const double awkward[] = {0.1, -0x1p24 - 1, 1e300, 0x1p-1074, 3};
    const struct layout layout = {.stored = 0x8005, .column_count = 3};
    struct chunk_rows rows = chunk_rows_create(&layout), read = chunk_rows_create(&layout);
    rows.start = UINT64_C(1) << 40;
    for (size_t i = 0; i < CHUNK_ROWS; i++)
        chunk_rows_add(
            &rows, &(struct sample){.channel = {(double)i - 7, 99, awkward[i % 5], [15] = 0.5}});
    struct chunk chunk;
    struct error error;
    chunk_write(&rows, 9, &chunk);
    assert_ok(chunk_read(&chunk, 9, &read, &error), error);
    assert_true(read.start == rows.start && read.count == CHUNK_ROWS);
    for (size_t column = 0; column < layout.column_count; column++)
        assert_memory_equal(rows.columns[column], read.columns[column],
                            CHUNK_ROWS * sizeof(double));
    assert_false(chunk_read(&chunk, 10, &read, &error));
    chunk.start++;
    assert_false(chunk_read(&chunk, 9, &read, &error));
    buffer_release(&chunk.record);
    chunk_rows_release(&rows);
    chunk_rows_release(&read);
}

TEST(no_changed_byte_and_no_prefix_of_a_slice_file_is_accepted)
{
    struct job_spec spec = spec_of(SPEC(1)), other = spec_of(SPEC(2));
    struct slice slice = slice_until(&spec, &(struct checkpoint){0}, 20), read;
    struct buffer file = {0};
    struct error error;
    spool_slice_write(&spec, 0, &slice, &file);
    assert_ok(spool_slice_read(&spec, 0, 0, &file, &read, &error), error);
    assert_int_equal(read.checkpoint.sweeps, 24);
    slice_release(&read);
    assert_false(spool_slice_read(&other, 0, 0, &file, &read, &error));
    assert_false(spool_slice_read(&spec, 1, 0, &file, &read, &error));
    assert_false(spool_slice_read(&spec, 0, 24, &file, &read, &error));
    for (size_t i = 0; i < file.size; i++) {
        assert_false(
            spool_slice_read(&spec, 0, 0, &(struct buffer){file.bytes, i, 0}, &read, &error));
        file.bytes[i] ^= 0x10;
        assert_false(spool_slice_read(&spec, 0, 0, &file, &read, &error));
        assert_int_equal(error.kind, ERROR_DAMAGED);
        file.bytes[i] ^= 0x10;
    }

    /* Sound as a file, but short of a measurement. */
    slice.chunks[0].count--;
    file.size = 0;
    spool_slice_write(&spec, 0, &slice, &file);
    assert_false(spool_slice_read(&spec, 0, 0, &file, &read, &error));
    buffer_release(&file);
    slice_release(&slice);
}

TEST(an_earlier_version_of_a_record_is_read_and_a_later_one_is_named)
{
    const struct record_kind first = {"TEST", 1, "test record"},
                             second = {"TEST", 2, "test record"};
    struct buffer old = {0}, new = {0}, payload = {0};
    struct cursor cursor;
    struct error error;
    buffer_add(&payload, "payload");
    envelope_seal(&first, 5, &payload, &old);
    envelope_seal(&second, 5, &payload, &new);
    assert_ok(envelope_open(&second, 5, &old, 100, &payload, &cursor, &error), error);
    assert_int_equal(cursor.version, 1);
    assert_string_equal(cursor.next, "payload");
    assert_false(envelope_open(&first, 5, &new, 100, &payload, &cursor, &error));
    assert_string_equal(
        error.message,
        "the test record has format version 2, and this program reads up to version 1");
    buffer_release(&old);
    buffer_release(&new);
    buffer_release(&payload);
}

TEST(doubles_print_so_that_they_read_back)
{
    struct random_block generator = stream_generator(&(struct stream){0});
    struct buffer text = {0};
    for (int i = 0; i < 20000; i++) {
        const double value = ldexp((double)(random_next(&generator) >> 11), i % 400 - 250);
        text.size = 0;
        buffer_add_number(&text, value);
        assert_true(strtod(text.bytes, NULL) == value);
    }
    text.size = 0;
    buffer_add_number(&text, 0.1);
    buffer_add(&text, " ");
    buffer_add_number(&text, 0x1p53 - 1);
    assert_string_equal(text.bytes, "0.1 9007199254740991");
    buffer_release(&text);
}

TEST(estimates_are_written_with_two_digits_of_their_error)
{
    static const struct {
        struct estimate estimate;
        const char *text;
    } cases[] = {
        {{1668.42, 4.8}, "1668.4(48)"},
        {{196872.43, 3137.6}, "196872(3138)"},
        {{0.5, 0.0996}, "0.50(10)"},
        {{-0.86034, 0.00065}, "-0.86034(65)"},
        {{1.75, NAN}, "1.75"},
        {{NAN, NAN}, "-"},
        {{6.97e-308, 1.2e-309}, "6.97(12)e-308"},
        {{1, 1e-310}, "1"},
        {{0, 0}, "0"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct buffer text = {0};
        label_estimate(cases[i].estimate, "-", &text);
        assert_string_equal(text.bytes, cases[i].text);
        buffer_release(&text);
    }
}

RUN_TESTS(cmocka_unit_test(chunks_keep_every_bit),
          cmocka_unit_test(no_changed_byte_and_no_prefix_of_a_slice_file_is_accepted),
          cmocka_unit_test(an_earlier_version_of_a_record_is_read_and_a_later_one_is_named),
          cmocka_unit_test(doubles_print_so_that_they_read_back),
          cmocka_unit_test(estimates_are_written_with_two_digits_of_their_error))
