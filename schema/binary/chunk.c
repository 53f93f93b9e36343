#include "schema/binary/chunk.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

static const struct record_kind kind = {"ROWS", 1, "stored series"};

struct chunk_rows chunk_rows_create(const struct layout *layout)
{
    const size_t count = layout->column_count;
    const uint64_t further = count - (size_t)__builtin_popcount(layout->stored);
    struct chunk_rows rows = {.signature = further << 32 | layout->stored,
                              .column_count = count,
                              .channels = allocate(count, sizeof *rows.channels),
                              .columns = reallocate(NULL, count, sizeof *rows.columns)};
    for (size_t column = 0; column < count; column++)
        rows.channels[column] = layout_channel(layout, column);
    return rows;
}

void chunk_rows_release(struct chunk_rows *rows)
{
    free(rows->channels);
    free(rows->columns);
    *rows = (struct chunk_rows){0};
}

void chunk_rows_add(struct chunk_rows *rows, const struct sample *sample)
{
    assert(rows->count < CHUNK_ROWS);
    const size_t row = rows->count++;
    for (size_t column = 0; column < rows->column_count; column++)
        rows->columns[column][row] = sample_channel(sample, rows->channels[column]);
}

static void split_planes(const uint32_t *restrict words, size_t count, uint8_t *restrict planes)
{
    for (size_t plane = 0; plane < sizeof *words; plane++)
        for (size_t i = 0; i < count; i++)
            planes[plane * count + i] = (uint8_t)(words[i] >> 8 * plane);
}

static void join_planes(const uint8_t *restrict planes, size_t count, uint32_t *restrict words)
{
    for (size_t i = 0; i < count; i++)
        words[i] = planes[i] | (uint32_t)planes[count + i] << 8 |
                   (uint32_t)planes[2 * count + i] << 16 | (uint32_t)planes[3 * count + i] << 24;
}

static void put_column(struct buffer *payload, const double *values, size_t count)
{
    uint32_t words[CHUNK_ROWS];
    uint64_t lost_bits = 0;
    for (size_t i = 0; i < count; i++) {
        float single = (float)values[i];
        lost_bits |= bits_of(single) ^ bits_of(values[i]);
        memcpy(&words[i], &single, sizeof single);
    }
    const bool narrow = lost_bits == 0;
    put_u64(payload, narrow ? sizeof(float) : sizeof(double));
    for (int half = 0; half < (narrow ? 1 : 2); half++) {
        for (size_t i = 0; i < count && !narrow; i++)
            words[i] = (uint32_t)(bits_of(values[i]) >> 32 * half);
        split_planes(words, count, (uint8_t *)buffer_extend(payload, count * sizeof *words));
    }
}

static bool take_column(struct cursor *cursor, size_t count, double *values)
{
    const uint64_t width = take_u64(cursor);
    const uint8_t *planes = width == sizeof(float) || width == sizeof(double)
                                ? take_bytes(cursor, width * count)
                                : NULL;
    if (!planes)
        return false;
    uint32_t low[CHUNK_ROWS], high[CHUNK_ROWS];
    join_planes(planes, count, low);
    if (width == sizeof(float)) {
        for (size_t i = 0; i < count; i++) {
            float single;
            memcpy(&single, &low[i], sizeof single);
            values[i] = single;
        }
        return true;
    }
    join_planes(planes + count * sizeof *low, count, high);
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = (uint64_t)high[i] << 32 | low[i];
        memcpy(&values[i], &bits, sizeof bits);
    }
    return true;
}

void chunk_write(const struct chunk_rows *rows, uint64_t owner, struct chunk *out)
{
    struct buffer payload = {0};
    put_u64(&payload, rows->start);
    put_u64(&payload, rows->count);
    put_u64(&payload, rows->signature);
    for (size_t column = 0; column < rows->column_count; column++)
        put_column(&payload, rows->columns[column], rows->count);
    *out = (struct chunk){.start = rows->start, .count = rows->count};
    envelope_seal(&kind, owner, &payload, &out->record);
    buffer_release(&payload);
}

bool chunk_read(const struct chunk *chunk, uint64_t owner, struct chunk_rows *out,
                struct error *error)
{
    struct buffer payload = {0};
    out->count = 0;
    struct cursor cursor;
    bool ok = envelope_open(&kind, owner, &chunk->record, out->column_count * sizeof *out->columns,
                            &payload, &cursor, error);
    if (ok) {
        ok = take_u64(&cursor) == chunk->start && take_u64(&cursor) == chunk->count &&
             take_u64(&cursor) == out->signature && chunk->count <= CHUNK_ROWS;
        for (size_t column = 0; ok && column < out->column_count; column++)
            ok = take_column(&cursor, chunk->count, out->columns[column]);
        if (!ok)
            envelope_reject(&kind, "it holds other rows than it should", error);
    }
    if (ok) {
        out->start = chunk->start;
        out->count = chunk->count;
    }
    buffer_release(&payload);
    return ok;
}
