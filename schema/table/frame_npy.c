/* NumPy's .npy format: a signature, a version, the header's length, a Python dictionary such as
 * {'descr': '<f8', 'fortran_order': False, 'shape': (120, 2), }, and the numbers. */
#include <stdlib.h>

#include "schema/table/frame_formats.h"
#include "schema/table/text.h"

struct number_type {
    bool big_endian;
    char kind; /* f for floats, i and u for integers with and without a sign, b for booleans */
    size_t size;
};

struct array {
    size_t row_count, row_size;
    bool by_column;
    struct number_type types[ROW_MAX_CELLS];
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

/* Removes and returns the next string in single quotes. */
static struct span take_string(struct span *text)
{
    span_take_until(text, span_of("'"));
    return span_take_until(text, span_of("'"));
}

static struct span value_of(struct span header, const char *key)
{
    span_take_until(&header, span_of(key));
    return span_trim(header);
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
    array->row_size += parsed.size;
    return true;
}

static bool read_header(struct span header, struct array *array, struct frame *frame,
                        struct error *error)
{
    struct span shape = value_of(header, "'shape':"), types = value_of(header, "'descr':");
    struct span order = value_of(header, "'fortran_order':");
    struct span rest = shape = span_take_until(&shape, span_of(")"));
    const double rows = frame_label(span_take_token(&rest, "(, L"));
    const struct span second = span_take_token(&rest, ", L");
    const double width = span_is_empty(second) ? 1 : frame_label(second);
    const bool has_fields = span_take(&types, '[');
    if (!(rows >= 0 && rows < 1e15 && width >= 1) || (has_fields && width != 1) ||
        !span_is_empty(span_take_token(&rest, ", L")))
        return FAIL(error, ERROR_INVALID,
                    "the .npy file has the shape \"%s)\"; save a list, or a table with a row for "
                    "each sample or point",
                    EXCERPT(shape));
    array->row_count = (size_t)rows;
    array->by_column = !has_fields && span_take_word(&order, "True");
    bool ok = true;
    while (ok && (has_fields ? span_take(&types, '(') : (double)frame->column_count < width)) {
        struct span field = types;
        const struct span name = has_fields ? take_string(&field) : span_of("");
        ok = add_column(name, take_string(&field), array, frame, error);
        if (has_fields && span_take_word(&field, "), "))
            types = field;
        else if (has_fields)
            break;
    }
    return ok;
}

bool frame_read_npy(struct span bytes, struct frame *frame, struct error *error)
{
    const size_t version_at = strlen(NPY_SIGNATURE), length_at = version_at + 2;
    const struct number_type length_type = {
        .kind = 'u',
        .size = span_length(bytes) > version_at && bytes.start[version_at] > 1 ? 4 : 2};
    const size_t header_at = length_at + length_type.size;
    size_t data_at = header_at;
    if (span_length(bytes) >= header_at)
        data_at += (size_t)read_number(bytes.start + length_at, length_type);
    if (span_length(bytes) < data_at)
        return FAIL(error, ERROR_SYNTAX,
                    "the .npy file ends within its header; with curl use --data-binary @file");

    struct span header = {bytes.start + header_at, bytes.start + data_at};
    struct array array = {0};
    char *copy;
    const bool ok = text_decode(&header, &copy, error) && read_header(header, &array, frame, error);
    free(copy);
    if (!ok)
        return false;
    if (span_length(bytes) - data_at != array.row_count * array.row_size)
        return FAIL(error, ERROR_SYNTAX,
                    "the .npy file has %zu bytes of data, but its header describes %zu rows of %zu "
                    "bytes",
                    span_length(bytes) - data_at, array.row_count, array.row_size);
    const char *first = bytes.start + data_at;
    for (size_t i = 0; i < frame->column_count; i++) {
        const struct number_type type = array.types[i];
        const size_t stride = array.by_column ? type.size : array.row_size;
        for (size_t row = 0; row < array.row_count; row++)
            if (!frame_add_value(frame, &frame->columns[i], read_number(first + row * stride, type),
                                 error))
                return false;
        first += type.size * (array.by_column ? array.row_count : 1);
    }
    return true;
}
