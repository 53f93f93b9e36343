/* NumPy's .npy format: a signature, a version, the header's length, a Python dictionary such as
 * {'descr': '<f8', 'fortran_order': False, 'shape': (120, 2), }, and the numbers. */
#include <math.h>
#include <stdlib.h>

#include "schema/table/frame_formats.h"
#include "schema/table/python_literal.h"
#include "schema/table/unicode.h"

struct number_type {
    bool big_endian;
    char kind; /* f for floats, i and u for integers with and without a sign, b for booleans */
    size_t size;
};

struct array {
    size_t row_count, row_size;
    bool by_column;
    struct number_type types[ROW_MAX_CELLS];
    size_t offsets[ROW_MAX_CELLS]; /* within a row */
};

static double read_number(const char *bytes, struct number_type type)
{
    const unsigned char *from = (const unsigned char *)bytes;
    const bool is_negative = type.kind == 'i' && from[type.big_endian ? 0 : type.size - 1] >= 0x80;
    union {
        uint64_t bits;
        int64_t integer;
        double real;
    } wide = {.integer = is_negative ? -1 : 0};
    for (size_t i = 0; i < type.size; i++)
        wide.bits = wide.bits * 256 + from[type.big_endian ? i : type.size - 1 - i];
    const union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)wide.bits};
    if (type.kind == 'f')
        return type.size == sizeof(float) ? narrow.real : wide.real;
    return is_negative ? (double)wide.integer : (double)wide.bits;
}

/* The header is our own copy, so a string is decoded where it stands. */
static bool decode(struct span literal, struct span *out)
{
    return python_read_string(literal, (char *)literal.start, out);
}

static bool fail_header(struct span part, struct error *error)
{
    return FAIL(error, ERROR_SYNTAX, "the header of the .npy file is damaged at \"%s\"",
                EXCERPT(part));
}

/* Python 2 wrote 120L. */
static bool read_count(struct span text, double most, size_t *out)
{
    const double count = frame_label(span_take_until(&text, span_of("L")));
    if (!(count >= 0 && count <= most && count == floor(count)))
        return false;
    *out = (size_t)count;
    return true;
}

static bool add_column(struct span name, struct span type, struct array *array, struct frame *frame,
                       struct error *error)
{
    static const char *const known[] = {"f8", "f4", "i8", "i4", "i2", "i1",
                                        "u8", "u4", "u2", "u1", "b1", NULL};
    struct span code = type;
    const bool big_endian = span_take(&code, '>');
    if (!(big_endian || span_take(&code, '<') || span_take(&code, '|')) ||
        !span_is_one_of(code, known) || *code.start < 'a')
        return FAIL(error, ERROR_INVALID,
                    "the .npy file holds the type \"%s\"; save plain integers, or floats of 32 or "
                    "64 bits",
                    EXCERPT(type));
    if (!frame_add_column(frame, name, CELL_WHOLE, error))
        return false;
    const struct number_type parsed = {big_endian, code.start[0], (size_t)(code.start[1] - '0')};
    array->types[frame->column_count - 1] = parsed;
    array->offsets[frame->column_count - 1] = array->row_size;
    array->row_size += parsed.size;
    return true;
}

/* ('E', '<f8'), or with a title (('Energy', 'E'), '<f8'). ('', '|V4') is a gap between fields. */
static bool add_field(struct span field, struct array *array, struct frame *frame,
                      struct error *error)
{
    if (!python_unwrap(&field, "()"))
        return fail_header(field, error);
    struct span name = python_take_item(&field), type = python_take_item(&field);
    if (python_unwrap(&name, "()")) {
        python_take_item(&name);
        name = python_take_item(&name);
    }
    if (!decode(name, &name))
        return FAIL(error, ERROR_SYNTAX,
                    "the header of the .npy file is damaged at the name of field %zu",
                    frame->column_count + 1);
    if (!span_is_empty(field) || !decode(type, &type))
        return FAIL(error, ERROR_INVALID,
                    "the field \"%s\" of the .npy file is not one number; save a field for each "
                    "column",
                    EXCERPT(name));
    struct span gap = type;
    size_t size;
    if (!span_is_empty(name) || !span_take_word(&gap, "|V") || !read_count(gap, INT32_MAX, &size))
        return add_column(name, type, array, frame, error);
    array->row_size += size;
    return true;
}

static bool read_shape(struct span shape, bool has_fields, size_t *rows, size_t *width,
                       struct error *error)
{
    struct span rest = shape;
    *width = 1;
    if (python_unwrap(&rest, "()") && read_count(python_take_item(&rest), 1e15, rows) &&
        (span_is_empty(rest) || read_count(python_take_item(&rest), 1e15, width)) &&
        span_is_empty(rest) && (has_fields ? *width == 1 : *width >= 1))
        return true;
    return FAIL(error, ERROR_INVALID,
                "the .npy file has the shape \"%s\"; save a list, or a table with a row for each "
                "sample or point",
                EXCERPT(shape));
}

/* The value of the key, or an empty span. */
static struct span value_of(struct span entries, const char *key)
{
    while (!span_is_empty(entries)) {
        struct span name = python_take_item(&entries);
        const struct span value = python_take_item(&entries);
        if ((python_unwrap(&name, "''") || python_unwrap(&name, "\"\"")) && span_is(name, key))
            return value;
    }
    return entries;
}

static bool read_dictionary(struct span header, struct array *array, struct frame *frame,
                            struct error *error)
{
    struct span entries = header;
    span_take_until(&entries, span_of("{"));
    entries.end = memrchr(entries.start, '}', span_length(entries));
    if (!entries.end)
        return fail_header(header, error);
    struct span types = value_of(entries, "descr");
    const bool has_fields = python_unwrap(&types, "[]");
    array->by_column = !has_fields && span_is(value_of(entries, "fortran_order"), "True");
    size_t width;
    bool ok =
        read_shape(value_of(entries, "shape"), has_fields, &array->row_count, &width, error) &&
        (has_fields || decode(types, &types) || fail_header(span_of("descr"), error));
    while (ok && has_fields && !span_is_empty(types))
        ok = add_field(python_take_item(&types), array, frame, error);
    while (ok && !has_fields && frame->column_count < width)
        ok = add_column(span_of(""), types, array, frame, error);
    return ok;
}

/* The header is in Latin-1 up to version 2, and in UTF-8 from version 3 on. */
static bool read_header(struct span header, int version, struct array *array, struct frame *frame,
                        struct error *error)
{
    char *copy = malloc(UNICODE_MAX_GROWTH * span_length(header) + 1), *end = copy;
    if (!copy)
        return FAIL(error, ERROR_SYSTEM, "not enough memory to decode the data");
    if (version >= 3)
        end = unicode_repair(header, copy);
    else
        for (const char *at = header.start; at < header.end; at++)
            end = unicode_encode((unsigned char)*at, end);
    const bool ok = read_dictionary((struct span){copy, end}, array, frame, error);
    free(copy);
    return ok;
}

bool frame_read_npy(struct span bytes, struct frame *frame, struct error *error)
{
    const size_t version_at = strlen(NPY_SIGNATURE), length_at = version_at + 2;
    const int version =
        span_length(bytes) > version_at ? (unsigned char)bytes.start[version_at] : 1;
    const struct number_type length_type = {.kind = 'u', .size = version > 1 ? 4 : 2};
    const size_t header_at = length_at + length_type.size;
    size_t data_at = header_at;
    if (span_length(bytes) >= header_at)
        data_at += (size_t)read_number(bytes.start + length_at, length_type);
    if (span_length(bytes) < data_at)
        return FAIL(error, ERROR_SYNTAX,
                    "the .npy file ends within its header; with curl use --data-binary @file");

    const struct span header = {bytes.start + header_at, bytes.start + data_at};
    struct array array = {0};
    if (!read_header(header, version, &array, frame, error))
        return false;
    if ((double)(span_length(bytes) - data_at) != (double)array.row_count * (double)array.row_size)
        return FAIL(error, ERROR_SYNTAX,
                    "the .npy file has %zu bytes of data, but its header describes %zu rows of %zu "
                    "bytes",
                    span_length(bytes) - data_at, array.row_count, array.row_size);
    for (size_t i = 0; i < frame->column_count; i++) {
        const struct number_type type = array.types[i];
        const size_t stride = array.by_column ? type.size : array.row_size;
        const size_t first = data_at + array.offsets[i] * (array.by_column ? array.row_count : 1);
        for (size_t row = 0; row < array.row_count; row++)
            if (!frame_add_value(frame, &frame->columns[i],
                                 read_number(bytes.start + first + row * stride, type), error))
                return false;
    }
    return true;
}
