#include "schema/table/unicode.h"

#include "engine/base/memory.h"

/* Windows-1252 is Latin-1 but for the bytes 0x80 to 0x9f. */
static const uint16_t windows_1252[32] = {
    0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178,
};

static bool is_character(uint32_t code)
{
    return code <= 0x10ffff && !unicode_is_surrogate(code);
}

static size_t utf8_length(uint32_t character)
{
    return character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
}

static bool take_utf8_sequence(struct span *bytes, uint32_t *character)
{
    unsigned char lead = (unsigned char)*bytes->start;
    size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc0 || lead > 0xf4 || length > span_length(*bytes))
        return false;
    uint32_t code = lead & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes->start[i] & 0xc0) != 0x80)
            return false;
        code = code << 6 | (uint32_t)(bytes->start[i] & 0x3f);
    }
    if (!is_character(code) || utf8_length(code) != length)
        return false;
    bytes->start += length;
    *character = code;
    return true;
}

static uint32_t take_utf8(struct span *bytes)
{
    uint32_t code = (unsigned char)*bytes->start;
    if (take_utf8_sequence(bytes, &code))
        return code;
    bytes->start++;
    return code >= 0x80 && code < 0xa0 ? windows_1252[code - 0x80] : code;
}

static uint32_t take_unit(struct span *bytes, struct encoding encoding)
{
    if (span_length(*bytes) < encoding.unit)
        return UNICODE_INVALID;
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit; i++) {
        size_t place = encoding.big_endian ? i : encoding.unit - 1 - i;
        unit = unit << 8 | (unsigned char)bytes->start[place];
    }
    bytes->start += encoding.unit;
    return unit;
}

uint32_t unicode_take(struct span *bytes, struct encoding encoding)
{
    if (encoding.unit == 1)
        return take_utf8(bytes);
    uint32_t code = take_unit(bytes, encoding);
    if (encoding.unit == 2 && unicode_is_surrogate(code))
        return unicode_join(code, take_unit(bytes, encoding));
    return is_character(code) ? code : UNICODE_INVALID;
}

uint32_t unicode_join(uint32_t high, uint32_t low)
{
    if (high < 0xd800 || high > 0xdbff || low < 0xdc00 || low > 0xdfff)
        return UNICODE_INVALID;
    return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

size_t unicode_put(uint32_t character, char to[4])
{
    static const unsigned char leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = utf8_length(character);
    for (size_t i = length - 1; i > 0; i--) {
        to[i] = (char)(0x80 | (character & 0x3f));
        character >>= 6;
    }
    to[0] = (char)(leads[length] | character);
    return length;
}

static const struct {
    const char *signature;
    size_t length;
    struct encoding encoding;
} byte_order_marks[] = {
    {"\xef\xbb\xbf", 3, {1, false}}, {"\xff\xfe\0\0", 4, {4, false}},
    {"\0\0\xfe\xff", 4, {4, true}},  {"\xff\xfe", 2, {2, false}},
    {"\xfe\xff", 2, {2, true}},
};

struct encoding unicode_take_encoding(struct span *bytes)
{
    for (size_t i = 0; i < LENGTH(byte_order_marks); i++)
        if (span_begins_with(*bytes, byte_order_marks[i].signature, byte_order_marks[i].length)) {
            bytes->start += byte_order_marks[i].length;
            return byte_order_marks[i].encoding;
        }
    size_t sample = MIN(span_length(*bytes), 4096);
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes->start[i] == '\0';
    bool wide = MAX(zeros[0], zeros[1]) > sample / 4;
    return (struct encoding){wide ? 2 : 1, zeros[0] > zeros[1]};
}
