#include "schema/binary/realization_record.h"

enum { FIELD_SHIFT = 32, SQUARED_SHIFT = 40 };

static size_t most_tracks(const struct statistics *statistics)
{
    return FIELD_COUNT * (CHANNEL_COUNT + statistics->blocks.extras);
}

size_t realization_most_bytes(const struct statistics *statistics)
{
    const struct thinned *thinned = &statistics->thinned;
    return sizeof(double) * (1 + most_tracks(statistics) * (2 + 2 * BLOCKING_LEVELS)) +
           thinned->column_count * (sizeof(double) + thinned->capacity * sizeof *thinned->codes);
}

static void put_blocking(struct buffer *payload, const struct blocking *blocking, uint64_t count)
{
    put_u64(payload, blocking->count);
    for (size_t i = 0; i < blocking->count; i++) {
        const struct blocking_track track = blocking->tracks[i];
        put_u64(payload, track.channel | (uint64_t)track.field << FIELD_SHIFT |
                             (uint64_t)track.is_squared << SQUARED_SHIFT);
        put_double(payload, blocking->origins[i]);
        for (unsigned level = 0; count >> level; level++) {
            put_double(payload, blocking->squares[level * blocking->count + i]);
            if (count >> level & 1)
                put_double(payload, blocking->waiting[level * blocking->count + i]);
        }
    }
}

void realization_put(struct buffer *payload, const struct statistics *statistics)
{
    put_blocking(payload, &statistics->blocking, statistics->count);
    const struct thinned *thinned = &statistics->thinned;
    const size_t rows = thinned_rows(thinned, statistics->count);
    for (size_t column = 0; column < thinned->column_count; column++) {
        const uint16_t *codes = thinned->codes + column * thinned->capacity;
        put_double(payload, thinned->origins[column]);
        uint8_t *bytes = (uint8_t *)buffer_extend(payload, rows * sizeof *codes);
        for (size_t slot = 0; slot < rows; slot++) {
            bytes[slot] = (uint8_t)codes[slot];
            bytes[rows + slot] = (uint8_t)(codes[slot] >> 8);
        }
    }
}

static bool is_possible(struct blocking_track track, size_t extras)
{
    const bool is_mean = track.field == FIELD_OMEGA || track.field == FIELD_POTTS;
    return (is_mean || track.field == 0) &&
           (size_t)track.channel + (is_mean ? SPIN_FIELDS : 1) <= CHANNEL_COUNT + extras;
}

static bool take_blocking(struct cursor *cursor, struct statistics *statistics)
{
    const uint64_t tracks = take_u64(cursor), count = statistics->count;
    if (tracks > most_tracks(statistics) || count >> BLOCKING_LEVELS)
        return false;
    struct blocking *blocking = &statistics->blocking;
    *blocking = blocking_create(tracks);
    for (size_t i = 0; i < tracks; i++) {
        const uint64_t name = take_u64(cursor);
        blocking->tracks[i] = (struct blocking_track){
            (uint32_t)name, (uint8_t)(name >> FIELD_SHIFT), name >> SQUARED_SHIFT & 1};
        if (!is_possible(blocking->tracks[i], statistics->blocks.extras))
            return false;
        blocking->origins[i] = take_double(cursor);
        for (unsigned level = 0; count >> level; level++) {
            blocking->squares[level * tracks + i] = take_double(cursor);
            if (count >> level & 1)
                blocking->waiting[level * tracks + i] = take_double(cursor);
        }
    }
    return true;
}

bool realization_take(struct cursor *cursor, struct statistics *statistics)
{
    if (!take_blocking(cursor, statistics))
        return false;
    struct thinned *thinned = &statistics->thinned;
    const size_t rows = thinned_rows(thinned, statistics->count);
    for (size_t column = 0; column < thinned->column_count; column++) {
        uint16_t *codes = thinned->codes + column * thinned->capacity;
        thinned->origins[column] = take_double(cursor);
        const uint8_t *bytes = take_bytes(cursor, rows * sizeof *codes);
        for (size_t slot = 0; bytes && slot < rows; slot++)
            codes[slot] = (uint16_t)(bytes[slot] | bytes[rows + slot] << 8);
    }
    return true;
}
