#include "schema/table/unicode.h"

#include <iconv.h>
#include <pthread.h>

#include "engine/base/memory.h"

static const struct {
    const char *signature;
    size_t length;
    const char *encoding;
} byte_order_marks[] = {
    {"\xef\xbb\xbf", 3, NULL},   {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"},
    {"\xff\xfe", 2, "UTF-16LE"}, {"\xfe\xff", 2, "UTF-16BE"},
};

const char *unicode_take_encoding(struct span *bytes)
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
    if (MAX(zeros[0], zeros[1]) <= sample / 4)
        return NULL;
    return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";
}

/* The length of the UTF-8 character at the front, or 0 if there is none. iconv cannot tell, since
 * it lets numbers beyond U+10FFFF pass. The ranges are those of RFC 3629. */
static size_t utf8_length(struct span bytes)
{
    const unsigned char *at = (const unsigned char *)bytes.start;
    if (at[0] < 0x80)
        return 1;
    size_t length = at[0] >= 0xf0 ? 4 : at[0] >= 0xe0 ? 3 : 2;
    int least = at[0] == 0xe0 ? 0xa0 : at[0] == 0xf0 ? 0x90 : 0x80;
    int most = at[0] == 0xed ? 0x9f : at[0] == 0xf4 ? 0x8f : 0xbf;
    bool valid = at[0] >= 0xc2 && at[0] <= 0xf4 && length <= span_length(bytes) && at[1] >= least &&
                 at[1] <= most;
    for (size_t i = 2; valid && i < length; i++)
        valid = is_continuation(bytes.start[i]);
    return valid ? length : 0;
}

char *unicode_convert(struct span *bytes, const char *encoding, char *to)
{
    if (!encoding) {
        const char *start = bytes->start;
        for (size_t length; !span_is_empty(*bytes) && (length = utf8_length(*bytes));)
            bytes->start += length;
        return mempcpy(to, start, (size_t)(bytes->start - start));
    }
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return to;
    size_t left = span_length(*bytes), room = UNICODE_MAX_GROWTH * left;
    iconv(converter, (char **)&bytes->start, &left, &to, &room);
    iconv_close(converter);
    return to;
}

char *unicode_encode(uint32_t code_point, char *to)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    if (code_point > 0x10ffff || (code_point >= 0xd800 && code_point <= 0xdfff))
        code_point = 0xfffd;
    const int last = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    for (int i = last; i > 0; i--, code_point /= 64)
        to[i] = (char)(0x80 + code_point % 64);
    to[0] = (char)(leads[last] + code_point);
    return to + last + 1;
}

static char windows_1252[256][UNICODE_MAX_GROWTH + 1];

static void tabulate_windows_1252(void)
{
    for (size_t i = 0x80; i < LENGTH(windows_1252); i++) {
        const char byte = (char)i;
        char *to = windows_1252[i];
        if (unicode_convert(&(struct span){&byte, &byte + 1}, "CP1252", to) == to)
            memcpy(to, "\ufffd", sizeof "\ufffd");
    }
}

char *unicode_repair(struct span bytes, char *to)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    for (to = unicode_convert(&bytes, NULL, to); !span_is_empty(bytes);) {
        pthread_once(&once, tabulate_windows_1252);
        const char *character = windows_1252[(unsigned char)*bytes.start++];
        to = unicode_convert(&bytes, NULL, mempcpy(to, character, strlen(character)));
    }
    return to;
}
