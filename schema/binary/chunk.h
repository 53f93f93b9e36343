/* A stretch of one replica's series. Its payload: start, count, a word that has the set of basic
 * channels in its low half and the number of further columns in its high half, then each column in
 * turn. A column is a width, then that many planes of `count` bytes, the lowest first: the bits of
 * single-precision numbers where these lose nothing (width 4), else of doubles (8). */
#pragma once

#include "engine/measure/layout.h"
#include "schema/binary/envelope.h"

enum { CHUNK_ROWS = 8192 };

/* The columns are those of a layout. */
struct chunk_rows {
    uint64_t signature; /* the word that describes them in the payload */
    size_t column_count;
    size_t *channels; /* of each column */
    uint64_t start;   /* how many measurements of the replica come before */
    size_t count;
    double (*columns)[CHUNK_ROWS + 8]; /* the padding spreads them over the cache */
};

struct chunk {
    uint64_t start;
    size_t count;
    struct buffer record;
};

/* Room for CHUNK_ROWS rows, which the caller releases. It keeps no pointer to the layout. */
struct chunk_rows chunk_rows_create(const struct layout *layout);
void chunk_rows_release(struct chunk_rows *rows);

/* Adds one measurement. There must be fewer than CHUNK_ROWS so far. */
void chunk_rows_add(struct chunk_rows *rows, const struct sample *sample);

/* Packs the rows. The caller releases out->record. */
void chunk_write(const struct chunk_rows *rows, uint64_t owner, struct chunk *out);

/* Fails with ERROR_DAMAGED unless the record holds the columns of *out, and the chunk's
 * own rows. */
bool chunk_read(const struct chunk *chunk, uint64_t owner, struct chunk_rows *out,
                struct error *error);
