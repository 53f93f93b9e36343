#include "schema/binary/envelope.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>
#include <zstd.h>

#include "engine/base/memory.h"

enum { CHECKSUM_SIZE = 8, TAG_SIZE = 4, HEADER_SIZE = 24 };

void put_u64(struct buffer *payload, uint64_t value)
{
    value = htole64(value);
    buffer_append(payload, &value, sizeof value);
}

void put_double(struct buffer *payload, double value)
{
    put_u64(payload, bits_of(value));
}

const void *take_bytes(struct cursor *cursor, size_t size)
{
    cursor->overrun |= size > cursor->left;
    if (cursor->overrun)
        return NULL;
    cursor->left -= size;
    cursor->next += size;
    return cursor->next - size;
}

uint64_t take_u64(struct cursor *cursor)
{
    uint64_t value = 0;
    const void *bytes = take_bytes(cursor, sizeof value);
    if (bytes)
        memcpy(&value, bytes, sizeof value);
    return le64toh(value);
}

double take_double(struct cursor *cursor)
{
    uint64_t bits = take_u64(cursor);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint32_t tag_of(const struct record_kind *kind)
{
    uint32_t tag;
    memcpy(&tag, kind->tag, TAG_SIZE);
    return le32toh(tag);
}

/* Measurements rarely repeat, so the search for matches is cut to the least; what compresses them
 * is the entropy coder. In blocks of the size of a chunk's planes, each gets a code of its own, and
 * zstd passes quickly over those that are noise. */
static bool compress(const struct buffer *payload, struct buffer *out, struct error *error)
{
    const size_t bound = ZSTD_compressBound(payload->size),
                 block = payload->size < 1 << 20 ? 8192 : 1 << 17;
    if (!buffer_reserve(out, bound, error))
        return false;
    ZSTD_CCtx *context = ZSTD_createCCtx();
    if (!context)
        return FAIL(error, ERROR_SYSTEM, "there is no memory to compress a record");
    ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(context, ZSTD_c_hashLog, 6);
    ZSTD_CCtx_setParameter(context, ZSTD_c_minMatch, 7);
    ZSTD_CCtx_setPledgedSrcSize(context, payload->size);
    ZSTD_outBuffer packed = {buffer_extend(out, bound), bound, 0};
    ZSTD_inBuffer plain = {payload->bytes, 0, 0};
    bool ok;
    do {
        plain.size = MIN(plain.size + block, payload->size);
        /* With room for the bound, this fails only for lack of memory. */
        ok = ZSTD_compressStream2(context, &packed, &plain,
                                  plain.size < payload->size ? ZSTD_e_flush : ZSTD_e_end) == 0;
    } while (ok && plain.size < payload->size);
    ZSTD_freeCCtx(context);
    /* Records are kept until their slice is saved, so they give back the room that they spared. */
    out->size -= bound - packed.pos;
    out->capacity = out->size + 1;
    out->bytes = reallocate(out->bytes, out->capacity, 1);
    return ok || FAIL(error, ERROR_SYSTEM, "there is no memory to compress a record");
}

bool envelope_seal_large(const struct record_kind *kind, uint64_t owner,
                         const struct buffer *payload, struct buffer *out, struct error *error)
{
    const size_t start = out->size;
    put_u64(out, 0);
    put_u64(out, (uint64_t)kind->version << 32 | tag_of(kind));
    put_u64(out, payload->size);
    if (!compress(payload, out, error))
        return false;

    char *record = out->bytes + start;
    uint64_t checksum = htole64(
        XXH3_64bits_withSeed(record + CHECKSUM_SIZE, out->size - start - CHECKSUM_SIZE, owner));
    memcpy(record, &checksum, sizeof checksum);
    return true;
}

void envelope_seal(const struct record_kind *kind, uint64_t owner, const struct buffer *payload,
                   struct buffer *out)
{
    struct error error;
    if (!envelope_seal_large(kind, owner, payload, out, &error))
        abort();
}

void envelope_reject(const struct record_kind *kind, const char *reason, struct error *error)
{
    error_set(error, ERROR_DAMAGED, NULL, "the %s is damaged: %s", kind->noun, reason);
}

static const char *fault_in(const struct record_kind *kind, uint64_t owner,
                            const struct buffer *record, uint64_t checksum, uint32_t tag)
{
    if (record->size < HEADER_SIZE)
        return "it is cut short";
    if (checksum !=
        XXH3_64bits_withSeed(record->bytes + CHECKSUM_SIZE, record->size - CHECKSUM_SIZE, owner))
        return "its checksum does not match";
    return tag == tag_of(kind) ? NULL : "it is a record of another kind";
}

bool envelope_open(const struct record_kind *kind, uint64_t owner, const struct buffer *record,
                   size_t max_payload, struct buffer *payload, struct cursor *cursor,
                   struct error *error)
{
    struct cursor header = {.next = record->bytes, .left = record->size};
    const uint64_t checksum = take_u64(&header), type = take_u64(&header), size = take_u64(&header);
    const char *fault = fault_in(kind, owner, record, checksum, (uint32_t)type);
    const uint32_t version = (uint32_t)(type >> 32);
    if (!fault && (version == 0 || version > kind->version))
        return FAIL(error, ERROR_DAMAGED,
                    "the %s has format version %u, and this program reads up to version %u",
                    kind->noun, version, kind->version);
    payload->size = 0;
    if (!fault && size <= max_payload && !buffer_reserve(payload, size, error))
        return false;
    if (!fault && (size > max_payload || ZSTD_decompress(buffer_extend(payload, size), size,
                                                         header.next, header.left) != size))
        fault = "it does not unpack to the right size";
    if (fault)
        envelope_reject(kind, fault, error);
    *cursor = (struct cursor){payload->bytes, payload->size, false, version};
    return !fault;
}
