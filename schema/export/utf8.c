#include "schema/export/utf8.h"

#include <locale.h>
#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

enum { REPLACEMENT = 0xfffd };

static locale_t unicode;

static void open_locale(void)
{
    unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    if (!unicode)
        unicode = newlocale(LC_CTYPE_MASK, "C", NULL);
}

static locale_t unicode_locale(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_locale);
    return unicode;
}

/* Takes one character off the front, or one byte if no character starts there. */
static uint32_t take_character(const char **text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return REPLACEMENT;
    const int more = bytes[0] >= 0xf0 ? 3 : bytes[0] >= 0xe0 ? 2 : 1;
    uint32_t code = bytes[0] & (0x3f >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return REPLACEMENT;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    if (code < least[more] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
        return REPLACEMENT;
    *text += more;
    return code;
}

static bool starts_with(const char *text, const char *part)
{
    const locale_t locale = unicode_locale();
    while (*part)
        if (!*text ||
            towupper_l(take_character(&text), locale) != towupper_l(take_character(&part), locale))
            return false;
    return true;
}

bool utf8_contains(const char *text, const char *part)
{
    for (; !starts_with(text, part); take_character(&text))
        if (!*text)
            return false;
    return true;
}

static size_t character_width(uint32_t code)
{
    if (code < 0x80)
        return 1;
    const locale_t before = uselocale(unicode_locale());
    const int width = wcwidth((wchar_t)code);
    uselocale(before);
    return width < 0 ? 1 : (size_t)width;
}

size_t utf8_width(const char *text, size_t size)
{
    size_t width = 0;
    for (const char *end = text + size; text < end;)
        width += character_width(take_character(&text));
    return width;
}

static bool is_printable(uint32_t code)
{
    const bool is_control = code < 0x20 || (code >= 0x7f && code < 0xa0),
               breaks_or_turns =
                   (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return !is_control && !breaks_or_turns && code != REPLACEMENT;
}

void utf8_add_printable(struct buffer *out, const char *text, size_t columns)
{
    const bool is_cut = utf8_width(text, strlen(text)) > columns;
    size_t width = is_cut ? strlen("...") : 0;
    while (*text) {
        const char *start = text;
        const uint32_t code = take_character(&text);
        width += character_width(code);
        if (is_cut && width > columns)
            break;
        if (is_printable(code))
            buffer_append(out, start, (size_t)(text - start));
        else
            buffer_add(out, "\uFFFD");
    }
    buffer_add(out, is_cut ? "..." : "");
}
