#include "schema/binary/snapshots.h"

#include "engine/base/memory.h"
#include "engine/model/spins.h"

static const struct record_kind kind = {"SNAP", 1, "record of snapshots"};

enum { HEADER_SIZE = 2 * sizeof(uint64_t) };

bool snapshots_begin(struct snapshot_writer *writer, const struct job_spec *spec, uint64_t measured,
                     struct error *error)
{
    *writer = (struct snapshot_writer){spec, .start = snapshots_taken(spec->snapshots, measured)};
    if (writer->start == (uint64_t)spec->snapshots.count)
        return true;
    /* A slice ends at a few megabytes, so only its first snapshot can be large. */
    if (!buffer_reserve(&writer->payload, HEADER_SIZE + spins_size(&spec->system), error))
        return false;
    buffer_extend(&writer->payload, HEADER_SIZE);
    return true;
}

size_t snapshots_offer(struct snapshot_writer *writer, const struct chain *chain, uint64_t measured)
{
    if (snapshots_taken(writer->spec->snapshots, measured) == writer->start + writer->count)
        return 0;
    const size_t size = spins_size(&writer->spec->system);
    chain_copy_spins(chain, memset(buffer_extend(&writer->payload, size), 0, size));
    writer->count++;
    return size;
}

bool snapshots_write(struct snapshot_writer *writer, uint64_t owner, struct chunk *out,
                     struct error *error)
{
    *out = (struct chunk){.start = writer->start, .count = writer->count};
    if (writer->count == 0)
        return true;
    struct buffer header = {0};
    put_u64(&header, out->start);
    put_u64(&header, out->count);
    memcpy(writer->payload.bytes, header.bytes, HEADER_SIZE);
    buffer_release(&header);
    return envelope_seal_large(&kind, owner, &writer->payload, &out->record, error);
}

bool snapshots_read_chunk(const struct job_spec *spec, const struct chunk *chunk, uint64_t owner,
                          struct buffer *spins, struct error *error)
{
    const size_t size =
        MIN(chunk->count, (size_t)spec->snapshots.count) * spins_size(&spec->system);
    struct cursor cursor;
    if (!envelope_open(&kind, owner, &chunk->record, HEADER_SIZE + size, spins, &cursor, error))
        return false;
    if (take_u64(&cursor) != chunk->start || take_u64(&cursor) != chunk->count ||
        cursor.left != size || chunk->count > (size_t)spec->snapshots.count) {
        envelope_reject(&kind, "it holds other snapshots than it should", error);
        return false;
    }
    memmove(spins->bytes, cursor.next, size);
    spins->size = size;
    return true;
}
