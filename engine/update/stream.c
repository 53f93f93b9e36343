#include "engine/update/stream.h"

#include <Random123/philox.h>

/* The second word of Philox's key. It is the same in every version of the stream, so that a new
 * version changes neither the chains that it leaves alone nor the seeds of a study's jobs. */
enum { KEY = 1 };

struct random_block stream_block(const struct stream *stream, enum stream_use use,
                                 uint64_t position)
{
    philox4x64_ctr_t counter = {
        {stream->sweep, position, (uint64_t)use << 16 | stream->step, stream->replica}};
    philox4x64_key_t key = {{stream->seed, KEY}};
    philox4x64_ctr_t bits = philox4x64(counter, key);
    return (struct random_block){{bits.v[0], bits.v[1], bits.v[2], bits.v[3]}};
}

uint64_t probability_threshold(double probability)
{
    if (probability >= 1)
        return UINT64_MAX;
    return probability > 0 ? (uint64_t)(probability * 0x1p64) : 0;
}
