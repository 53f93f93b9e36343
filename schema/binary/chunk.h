/* A stretch of one replica's series. Its payload: start, count and channel set, then each channel
 * in turn. A channel is a width, then that many planes of `count` bytes, the lowest first: the
 * bits of single-precision numbers where these lose nothing (width 4), else of doubles (8). */
#pragma once

#include "engine/measure/sample.h"
#include "schema/binary/envelope.h"

enum { CHUNK_ROWS = 8192 };

/* The columns are those of `channels`, in order. */
struct chunk_rows {
    channel_set channels;
    uint64_t start; /* how many measurements of the replica come before */
    size_t count;
    double columns[CHANNEL_COUNT][CHUNK_ROWS + 8]; /* the padding spreads them over the cache */
};

struct chunk {
    uint64_t start;
    size_t count;
    struct buffer record;
};

size_t channel_count(channel_set channels);

/* There must be room. */
void chunk_rows_add(struct chunk_rows *rows, const struct sample *sample);

void chunk_write(const struct chunk_rows *rows, uint64_t owner, struct chunk *out);

/* Fails with ERROR_DAMAGED unless the record holds out->channels, and the chunk's own rows. */
bool chunk_read(const struct chunk *chunk, uint64_t owner, struct chunk_rows *out,
                struct error *error);
