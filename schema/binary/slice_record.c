#include "schema/binary/slice_record.h"

#include <stdlib.h>

#include "engine/base/memory.h"

struct chunk *slice_add_chunk(struct slice *slice)
{
    slice->chunks = reallocate(slice->chunks, slice->chunk_count + 1, sizeof *slice->chunks);
    return &slice->chunks[slice->chunk_count++];
}

void slice_release(struct slice *slice)
{
    checkpoint_release(&slice->checkpoint);
    for (size_t i = 0; i < slice->chunk_count; i++)
        buffer_release(&slice->chunks[i].record);
    free(slice->chunks);
    buffer_release(&slice->snapshots.record);
    *slice = (struct slice){0};
}
