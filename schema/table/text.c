#include "schema/table/text.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/table/unicode.h"

#define BYTES(literal) literal, sizeof(literal) - 1
#define DROPPED 0
#define FULL_WIDTH_OFFSET 0xfee0 /* from an ASCII character to its East Asian form */

static const struct {
    const char *signature;
    size_t length;
    const char *name;
} binary_formats[] = {
    {BYTES("PK\3\4"), "a zip archive, such as an .xlsx or .ods workbook"},
    {BYTES("\xd0\xcf\x11\xe0"), "an .xls workbook"},
    {BYTES("\x1f\x8b"), "compressed with gzip"},
    {BYTES("\x93NUMPY"), "a .npy file"},
    {BYTES("\x89HDF"), "an HDF5 file"},
    {BYTES("%PDF-"), "a PDF document"},
};

static const struct {
    uint32_t first;
    uint32_t last;
    uint32_t plain;
} substitutes[] = {
    {0x001a, 0x001a, DROPPED}, /* the end-of-file mark of DOS */
    {0x0085, 0x0085, '\n'},    /* next line */
    {0x00a0, 0x00a0, ' '},     /* no-break space */
    {0x2000, 0x200a, ' '},     /* en space to hair space */
    {0x200b, 0x200f, DROPPED}, /* zero-width characters and direction marks */
    {0x2010, 0x2013, '-'},     /* hyphens and the en dash */
    {0x2028, 0x2029, '\n'},    /* line and paragraph separators */
    {0x202f, 0x202f, ' '},     /* narrow no-break space */
    {0x2212, 0x2212, '-'},     /* minus */
    {0x3000, 0x3000, ' '},     /* ideographic space */
    {0xfeff, 0xfeff, DROPPED}, /* the byte-order mark of an appended file */
};

static uint32_t substitute(uint32_t character)
{
    uint32_t narrow = character - FULL_WIDTH_OFFSET;
    if (narrow > 0 && narrow < 0x80 && strchr("+-.0123456789", (int)narrow))
        return narrow;
    for (size_t i = 0; i < LENGTH(substitutes) && character >= substitutes[i].first; i++)
        if (character <= substitutes[i].last)
            return substitutes[i].plain;
    return character;
}

static struct span take_ascii(struct span *bytes)
{
    const char *start = bytes->start;
    const char *at = start;
    while (at < bytes->end && ((*at >= ' ' && *at <= '~') || is_space(*at)))
        at++;
    bytes->start = at;
    return (struct span){start, at};
}

struct output {
    char *to; /* NULL to measure only */
    size_t length;
    bool differs; /* from the input */
};

static void emit(struct output *output, const char *bytes, size_t length)
{
    if (output->to)
        memcpy(output->to + output->length, bytes, length);
    output->length += length;
}

static bool convert(struct span bytes, struct encoding encoding, struct output *output,
                    struct error *error)
{
    const char *origin = bytes.start;
    while (!span_is_empty(bytes)) {
        struct span ascii = encoding.unit == 1 ? take_ascii(&bytes) : span_of("");
        emit(output, ascii.start, span_length(ascii));
        if (span_is_empty(bytes))
            break;

        const char *start = bytes.start;
        uint32_t character = unicode_take(&bytes, encoding);
        if (character == 0 || character == UNICODE_INVALID)
            return FAIL(error, ERROR_SYNTAX,
                        "the data is not text: it has %s at byte %td; send a text table or JSON, "
                        "and with curl use --data-binary @file",
                        character ? "damaged UTF-16 or UTF-32" : "a NUL", start - origin + 1);
        uint32_t plain = substitute(character);
        char utf8[4];
        size_t length = plain == DROPPED ? 0 : unicode_put(plain, utf8);
        emit(output, utf8, length);
        output->differs |=
            encoding.unit > 1 || plain != character || length != (size_t)(bytes.start - start);
    }
    return true;
}

static bool decode(struct span bytes, struct text *out, struct error *error)
{
    for (size_t i = 0; i < LENGTH(binary_formats); i++)
        if (span_begins_with(bytes, binary_formats[i].signature, binary_formats[i].length))
            return FAIL(error, ERROR_SYNTAX, "the data is %s; send it as plain CSV or JSON",
                        binary_formats[i].name);

    struct encoding encoding = unicode_take_encoding(&bytes);
    struct output measured = {0};
    if (!convert(bytes, encoding, &measured, error))
        return false;
    out->span = bytes;
    if (!measured.differs)
        return true;

    out->copy = malloc(measured.length + 1);
    if (!out->copy)
        return FAIL(error, ERROR_SYSTEM, "not enough memory to decode the data");
    out->span = (struct span){out->copy, out->copy + measured.length};
    return convert(bytes, encoding, &(struct output){.to = out->copy}, error);
}

bool text_decode(const char *bytes, size_t size, struct text *out, struct error *error)
{
    *out = (struct text){.span = span_of("")};
    bool ok = size == 0 || decode((struct span){bytes, bytes + size}, out, error);
    if (ok && span_is_empty(span_trim(out->span)))
        ok = FAIL(error, ERROR_SYNTAX, "there is no data: the body is empty");
    if (!ok)
        text_release(out);
    return ok;
}

void text_release(struct text *text)
{
    free(text->copy);
    text->copy = NULL;
}
