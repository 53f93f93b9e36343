/* What one slice of a replica's run adds. It is saved whole or not at all. */
#pragma once

#include "schema/binary/checkpoint.h"
#include "schema/binary/chunk.h"

struct slice {
    uint64_t from_sweeps;
    double seconds;
    double cpu_seconds;
    struct checkpoint checkpoint;
    size_t chunk_count;
    struct chunk *chunks;
    struct chunk snapshots; /* with a count of 0 if it took none; see snapshots.h */
    bool is_full;           /* nothing but the size of its chunks ended it; not stored */
};

/* Returns room for one more chunk, which the caller must fill. */
struct chunk *slice_add_chunk(struct slice *slice);

void slice_release(struct slice *slice);
