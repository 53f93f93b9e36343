#include "engine/measure/thinned.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/measure/random_bonds.h"

/* A code is a float's sign, the low 6 bits of its exponent and the first 9 of its fraction. The
 * scale moves the magnitudes from 2^-10 to 2^53 into those exponents. */
#define CODE_SCALE 0x1p-116
enum { DROPPED_BITS = 14, CODE_SIGN = 1 << 15 };

static uint16_t encode(double value)
{
    const float scaled = (float)(fabs(value) * CODE_SCALE);
    uint32_t bits;
    memcpy(&bits, &scaled, sizeof bits);
    /* Ties go to the even neighbour, or whole numbers would be rounded up more often than down. */
    bits = (bits + (1U << (DROPPED_BITS - 1)) - 1 + (bits >> DROPPED_BITS & 1)) >> DROPPED_BITS;
    return (uint16_t)(MIN(bits, CODE_SIGN - 1U) | (value < 0 ? CODE_SIGN : 0));
}

static double decode(uint16_t code)
{
    const uint32_t bits = (code & (CODE_SIGN - 1U)) << DROPPED_BITS;
    float scaled;
    memcpy(&scaled, &bits, sizeof scaled);
    return (code & CODE_SIGN ? -scaled : scaled) / CODE_SCALE;
}

struct thinned thinned_create(const struct layout *layout, size_t bytes)
{
    struct thinned thinned = {.channels = allocate(layout->column_count, sizeof(size_t))};
    /* H follows from the energies, and what depends on more than the spins cannot be reweighted. */
    const size_t hamiltonian = CHANNEL_COUNT + random_bond_places_in(layout).hamiltonian;
    for (size_t channel = 0; channel < CHANNEL_COUNT + layout->spin_extras; channel++)
        if (channel < CHANNEL_BONDS ? layout->stored >> channel & 1
                                    : channel >= CHANNEL_COUNT && channel != hamiltonian)
            thinned.channels[thinned.column_count++] = channel;
    const size_t fitting = bytes / sizeof *thinned.codes / MAX(thinned.column_count, 1);
    thinned.capacity = (MAX(fitting, MIN_THINNED_ROWS) - 1) | 1;
    thinned.origins = allocate(thinned.column_count, sizeof *thinned.origins);
    thinned.codes = allocate(thinned.column_count * thinned.capacity, sizeof *thinned.codes);
    return thinned;
}

void thinned_release(struct thinned *thinned)
{
    free(thinned->channels);
    free(thinned->origins);
    free(thinned->codes);
    *thinned = (struct thinned){0};
}

static uint64_t stride_at(const struct thinned *thinned, uint64_t time)
{
    uint64_t stride = 1;
    while (time >= stride * thinned->capacity)
        stride *= 2;
    return stride;
}

void thinned_add(struct thinned *thinned, uint64_t time, const struct sample *sample)
{
    /* The stride divides the time if its lowest set bit, time & -time, would do as the stride. */
    if (time > 0 && time >= (time & -time) * thinned->capacity)
        return;
    const size_t slot = time % thinned->capacity;
    for (size_t column = 0; column < thinned->column_count; column++) {
        const double value = sample_channel(sample, thinned->channels[column]);
        if (time == 0)
            thinned->origins[column] = value;
        thinned->codes[column * thinned->capacity + slot] =
            encode(value - thinned->origins[column]);
    }
}

size_t thinned_rows(const struct thinned *thinned, uint64_t count)
{
    return MIN(count, thinned->capacity);
}

void thinned_order(const struct thinned *thinned, uint64_t count, size_t *slots)
{
    assert(thinned->capacity > 0);
    const uint64_t stride = count > 0 ? stride_at(thinned, count - 1) : 1,
                   previous = MAX(stride / 2, 1);
    const uint64_t span = previous * thinned->capacity;
    /* A row that is left from the previous stride lasts until the one a span later comes. */
    for (uint64_t time = 0; time < count; time += previous)
        if (time % stride == 0 || (time < span && time + span >= count))
            *slots++ = time % thinned->capacity;
}

double thinned_value(const struct thinned *thinned, size_t column, size_t slot)
{
    return thinned->origins[column] + decode(thinned->codes[column * thinned->capacity + slot]);
}
