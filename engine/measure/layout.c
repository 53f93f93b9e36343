#include "engine/measure/layout.h"

#include <assert.h>
#include <stdio.h>

#include "engine/base/memory.h"
#include "engine/measure/hamiltonian.h"

/* Stored records depend on this order: add at the end. */
static const struct extra *const extras[] = {
    &hamiltonian_extra,
    NULL,
};
_Static_assert(LENGTH(extras) <= MAX_EXTRAS + 1, "raise MAX_EXTRAS");

bool has_staggered_series(const struct system *system)
{
    return system_is_bipartite(system) && system_has_negative_coupling(system);
}

static channel_set stored_channels(const struct layout_request *request)
{
    const struct system *system = request->system;
    channel_set channels = CHANNELS_OF(CHANNEL_ENERGY) | CHANNELS_OF(CHANNEL_MAGNETIZATION) |
                           request->algorithm_channels;
    if (geometry_has_momentum(&system->geometry))
        channels |= CHANNELS_OF(CHANNEL_F);
    if (has_staggered_series(system))
        channels |= CHANNELS_OF(CHANNEL_STAGGERED);
    if (system_is_potts(system))
        for (int group = 0; group < CHANNEL_FLIPS; group += SPIN_FIELDS)
            channels &= ~CHANNELS_OF(group) | 1U << group;
    return channels;
}

static size_t count_of(channel_set channels)
{
    return (size_t)__builtin_popcount(channels);
}

struct layout layout_of(const struct layout_request *request)
{
    struct layout layout = {.stored = stored_channels(request)};
    layout.column_count = count_of(layout.stored);
    for (const struct extra *const *extra = extras; *extra; extra++) {
        const size_t width = (*extra)->width(request);
        if (width == 0)
            continue;
        layout.extras[layout.extra_count++] =
            (struct placed_extra){*extra, layout.extra_channels, width};
        layout.extra_channels += width;
        layout.column_count += (*extra)->in_series ? width : 0;
    }
    return layout;
}

void layout_measure(const struct layout *layout, const struct system *system, const uint8_t *spins,
                    double *out)
{
    for (size_t i = 0; i < layout->extra_count; i++)
        layout->extras[i].extra->measure(system, spins, out + layout->extras[i].offset);
}

const struct placed_extra *layout_find(const struct layout *layout, const struct extra *extra)
{
    for (size_t i = 0; i < layout->extra_count; i++)
        if (layout->extras[i].extra == extra)
            return &layout->extras[i];
    return NULL;
}

static const struct placed_extra *extra_holding(const struct layout *layout, size_t channel)
{
    assert(channel >= CHANNEL_COUNT && channel < CHANNEL_COUNT + layout->extra_channels);
    const struct placed_extra *placed = layout->extras;
    while (channel >= CHANNEL_COUNT + placed->offset + placed->width)
        placed++;
    return placed;
}

static size_t own_column(const struct layout *layout, size_t channel)
{
    if (channel < CHANNEL_COUNT)
        return layout->stored >> channel & 1 ? count_of(layout->stored & ((1U << channel) - 1))
                                             : NO_COLUMN;
    const struct placed_extra *placed = extra_holding(layout, channel);
    size_t column = count_of(layout->stored) + channel - CHANNEL_COUNT;
    for (const struct placed_extra *earlier = layout->extras; earlier < placed; earlier++)
        column -= earlier->extra->in_series ? 0 : earlier->width;
    return placed->extra->in_series ? column : NO_COLUMN;
}

size_t layout_column(const struct layout *layout, size_t channel)
{
    const size_t column = own_column(layout, channel);
    if (column != NO_COLUMN || channel >= CHANNEL_FLIPS)
        return column;
    const size_t sigma = channel - channel % SPIN_FIELDS;
    return own_column(layout, sigma);
}

size_t layout_channel(const struct layout *layout, size_t column)
{
    assert(column < layout->column_count);
    size_t channel = 0;
    while (own_column(layout, channel) != column)
        channel++;
    return channel;
}

void layout_channel_name(const struct layout *layout, size_t channel, char out[CHANNEL_NAME_SIZE])
{
    if (channel < CHANNEL_COUNT) {
        snprintf(out, CHANNEL_NAME_SIZE, "%s", channel_names[channel]);
        return;
    }
    const struct placed_extra *placed = extra_holding(layout, channel);
    if (placed->width == 1)
        snprintf(out, CHANNEL_NAME_SIZE, "%s", placed->extra->name);
    else
        snprintf(out, CHANNEL_NAME_SIZE, "%s_%zu", placed->extra->name,
                 channel - CHANNEL_COUNT - placed->offset);
}
