#include "schema/table/text.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "schema/table/unicode.h"

static const struct {
    const char *signature;
    const char *name;
} binary_formats[] = {
    {"PK\3\4", "a zip archive, such as an .xlsx or .ods workbook or an .npz file"},
    {"\xd0\xcf\x11\xe0", "an .xls workbook"},
    {"\x1f\x8b", "compressed twice"},
    {"\x28\xb5\x2f\xfd", "compressed with zstd, not gzip"},
    {"\3757zXZ", "compressed with xz, not gzip"},
    {"BZh91AY", "compressed with bzip2, not gzip"},
    {"\x89HDF", "an HDF5 file"},
    {"%PDF-", "a PDF document"},
};

/* A run of characters from `first` on, which differ in their last byte, and what each becomes. */
static const struct {
    const char *first;
    const char *plain; /* a ~ is dropped */
} substitutes[] = {
    {"\x1a", "~"},                  /* the end-of-file mark of DOS */
    {"\xc2\x85", "\n"},             /* next line */
    {"\u00a0", " "},                /* no-break space */
    {"\u2000", "           ~~~~~"}, /* en space to hair space; zero widths and direction marks */
    {"\u2010", "----"},             /* hyphens and the en dash */
    {"\u2028", "\n\n"},             /* line and paragraph separators */
    {"\u202f", " "},                /* narrow no-break space */
    {"\u2212", "-"},                /* minus */
    {"\u3000", " "},                /* ideographic space */
    {"\ufeff", "~"},                /* the byte-order mark of an appended file */
    {"\uff0b", "+"},                /* East Asian forms */
    {"\uff0d", "-."},
    {"\uff10", "0123456789"},
};

static bool is_plain(char c)
{
    return (c >= ' ' && c <= '~') || is_space(c);
}

/* Moves one byte, or the substitute of a whole character, from valid UTF-8 to `to`. */
static char *move_character(struct span *text, char *to)
{
    for (size_t i = 0; !is_plain(*text->start) && i < LENGTH(substitutes); i++) {
        const char *first = substitutes[i].first, *plain = substitutes[i].plain;
        const size_t last = strlen(first) - 1;
        if (*text->start != *first || !span_begins_with(*text, first, last))
            continue;
        const size_t offset = (unsigned char)(text->start[last] - first[last]);
        if (offset < strlen(plain)) {
            text->start += last + 1;
            *to = plain[offset];
            return to + (*to != '~');
        }
    }
    *to = *text->start++;
    return to + 1;
}

static bool convert(struct span *text, const char *encoding, char **copy, struct error *error)
{
    char *to = *copy = malloc(UNICODE_MAX_GROWTH * span_length(*text) + 1);
    if (!to)
        return FAIL(error, ERROR_SYSTEM, "not enough memory to decode the data");
    const struct span original = *text;
    struct span utf8 = {to,
                        encoding ? unicode_convert(text, encoding, to) : unicode_repair(*text, to)};
    const bool damaged = encoding && !span_is_empty(*text);
    if (damaged || memchr(utf8.start, '\0', span_length(utf8)))
        return FAIL(error, ERROR_SYNTAX,
                    "the data is not text: it has %s; send a table or JSON in UTF-8, and with curl "
                    "use --data-binary @file",
                    damaged ? "damaged UTF-16 or UTF-32" : "a NUL");
    while (!span_is_empty(utf8))
        to = move_character(&utf8, to);
    *text = (struct span){*copy, to};
    if (span_length(*text) == span_length(original) &&
        span_begins_with(original, *copy, span_length(original))) {
        *text = original; /* so that one χ in the header does not double the memory that is held */
        free(*copy);
        *copy = NULL;
    }
    return true;
}

/* Text that was copied from Markdown stands between "```json" and "```". */
static void remove_fence(struct span *text)
{
    struct span rest = span_trim(*text);
    if (!span_take_word(&rest, "```"))
        return;
    while (!span_is_empty(rest) && is_letter(*rest.start))
        rest.start++;
    const struct span inside = span_take_until(&rest, span_of("```"));
    if (span_is_empty(rest))
        *text = inside;
}

bool text_decode(struct span *text, char **copy, struct error *error)
{
    *copy = NULL;
    for (size_t i = 0; i < LENGTH(binary_formats); i++)
        if (span_begins_with(*text, binary_formats[i].signature,
                             strlen(binary_formats[i].signature)))
            return FAIL(error, ERROR_SYNTAX, "the data is %s; send it as plain CSV or JSON",
                        binary_formats[i].name);
    const char *encoding = unicode_take_encoding(text), *at = text->start;
    while (at < text->end && is_plain(*at))
        at++;
    if ((encoding || at < text->end) && !convert(text, encoding, copy, error))
        return false;
    remove_fence(text);
    return !span_is_empty(span_trim(*text)) ||
           FAIL(error, ERROR_SYNTAX, "there is no data: the body is empty");
}
