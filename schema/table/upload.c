#include "schema/table/upload.h"

#include <stdatomic.h>
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

#include "engine/base/memory.h"

#define GZIP_SIGNATURE "\x1f\x8b"
#define GZIP_ONLY 16 /* added to the window's size, it tells zlib which header to expect */

/* Small uploads can inflate a thousandfold, so those being read share one limit. */
#define MAX_INFLATED_AT_ONCE ((size_t)2 << 30)
static atomic_size_t inflated_at_once;

/* A form is "--B", headers, a blank line, the file and "--B--", with CRLF between them. */
static bool take_out_of_form(struct span *body, struct error *error)
{
    struct span rest = *body;
    const struct span boundary = span_take_until(&rest, span_of("\r\n"));
    if (!span_begins_with(boundary, "--", 2) || !span_take_word(&rest, "Content-"))
        return true;
    span_take_until(&rest, span_of("\r\n\r\n"));
    *body = span_take_until(&rest, boundary);
    if (span_length(*body) < strlen("\r\n") || !span_take_word(&rest, "--"))
        return FAIL(error, ERROR_SYNTAX,
                    "a form must hold one whole file and nothing else, as with curl -F file=@name; "
                    "options go in the URL");
    body->end -= strlen("\r\n");
    return true;
}

static bool grow(struct upload *upload, size_t most, struct error *error)
{
    const size_t growth = MIN(MAX(upload->capacity, 1 << 16), most - upload->capacity);
    upload->capacity += growth;
    const bool allowed =
        atomic_fetch_add(&inflated_at_once, growth) + growth <= MAX_INFLATED_AT_ONCE;
    char *grown = allowed ? realloc(upload->inflated, upload->capacity) : NULL;
    if (!grown)
        return FAIL(error, ERROR_SYSTEM, "too much is being inflated at once; try again");
    upload->inflated = grown;
    return true;
}

/* After a member, passes over the zeros with which tapes and `dd` fill a block. */
static bool skip_padding(z_stream *stream, struct error *error)
{
    for (; stream->avail_in > 0 && *stream->next_in == 0; stream->avail_in--)
        stream->next_in++;
    return stream->avail_in == 0 ||
           memcmp(stream->next_in, GZIP_SIGNATURE, MIN(stream->avail_in, 2)) == 0 ||
           FAIL(error, ERROR_SYNTAX,
                "the gzip data is followed by %u byte%s of something else; compress the whole file "
                "again",
                stream->avail_in, stream->avail_in == 1 ? "" : "s");
}

/* Files that were compressed one by one and then joined are read as one, as by gunzip. */
static bool inflate_all(z_stream *stream, size_t max_bytes, struct upload *upload,
                        struct error *error)
{
    size_t size = 0;
    for (int status = Z_OK; status != Z_STREAM_END || stream->avail_in > 0;) {
        if (status == Z_STREAM_END)
            inflateReset(stream);
        if (size == upload->capacity && !grow(upload, max_bytes + 1, error))
            return false;
        stream->next_out = (Bytef *)upload->inflated + size;
        stream->avail_out = (uInt)(upload->capacity - size);
        status = inflate(stream, Z_NO_FLUSH);
        size = upload->capacity - stream->avail_out;
        if (size > max_bytes)
            return FAIL(error, ERROR_TOO_LARGE,
                        "once inflated, the body is larger than this route's limit of %zu bytes",
                        max_bytes);
        if (status != Z_OK && status != Z_STREAM_END)
            return FAIL(error, ERROR_SYNTAX,
                        "the gzip data is damaged (%s); with curl use --data-binary @file",
                        stream->msg ? stream->msg : "it ends early");
        if (status == Z_STREAM_END && !skip_padding(stream, error))
            return false;
    }
    upload->file = (struct span){upload->inflated, upload->inflated + size};
    return true;
}

bool upload_open(struct span body, size_t max_bytes, struct upload *out, struct error *error)
{
    *out = (struct upload){.file = body};
    if (!take_out_of_form(&out->file, error))
        return false;
    if (!span_begins_with(out->file, GZIP_SIGNATURE, 2))
        return true;
    z_stream stream = {.next_in = (const Bytef *)out->file.start,
                       .avail_in = (uInt)span_length(out->file)};
    if (inflateInit2(&stream, MAX_WBITS + GZIP_ONLY) != Z_OK)
        return FAIL(error, ERROR_SYSTEM, "not enough memory to inflate the data");
    const bool ok = inflate_all(&stream, max_bytes, out, error);
    inflateEnd(&stream);
    return ok;
}

void upload_release(struct upload *upload)
{
    free(upload->inflated);
    atomic_fetch_sub(&inflated_at_once, upload->capacity);
}
