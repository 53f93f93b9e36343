#include "engine/measure/layout.h"

#include <assert.h>
#include <stdio.h>

#include "engine/base/memory.h"
#include "engine/measure/census.h"
#include "engine/measure/correlation.h"
#include "engine/measure/hamiltonian.h"
#include "engine/measure/magnetization.h"
#include "engine/measure/random_bonds.h"

/* Stored records depend on the order among those of one kind, so add at the end. It is also the
 * order in which they are measured. */
static const struct extra *const extras[] = {
    &hamiltonian_extra,   &cluster_sizes_extra,     &wrapping_extra,
    &cluster_bonds_extra, &correlation_extra,       &random_hamiltonian_extra,
    &second_energy_extra, &second_bonds_extra,      &bond_energy_extra,
    &aligned_extra,       &field_hamiltonian_extra, NULL,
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
    /* All the averages of a multicanonical run come from its series. */
    if (has_staggered_series(system) ||
        (system_is_bipartite(system) && channels >> CHANNEL_LOG_WEIGHT & 1))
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

void layout_add(struct layout *layout, const struct extra *extra, size_t width, field_set fields)
{
    assert(layout->extra_count < MAX_EXTRAS);
    struct placed_extra *placed = &layout->extras[layout->extra_count++];
    assert(placed == layout->extras || placed[-1].extra->kind <= extra->kind);
    *placed = (struct placed_extra){extra, layout->extra_channels, width, fields};
    layout->extra_channels += placed_channels(placed);
    if (extra->kind == EXTRA_OF_SPINS)
        layout->spin_extras = layout->extra_channels;
    if (extra->kind != EXTRA_MEAN_ONLY)
        layout->series_extras = layout->extra_channels;
    layout->column_count = count_of(layout->stored) + layout->series_extras;
}

struct layout layout_of(const struct layout_request *request)
{
    struct layout layout = {.stored = stored_channels(request)};
    layout.column_count = count_of(layout.stored);
    for (enum extra_kind kind = 0; kind < EXTRA_KIND_COUNT; kind++) {
        for (const struct extra *const *each = extras; *each; each++) {
            const struct extra *extra = *each;
            const size_t width = extra->kind == kind ? extra->width(request) : 0;
            if (width > 0)
                layout_add(&layout, extra, width,
                           extra->fields ? extra->fields(request->system) : 0);
        }
    }
    return layout;
}

uint32_t layout_needs(const struct layout *layout)
{
    uint32_t needs = 0;
    for (size_t i = 0; i < layout->extra_count; i++)
        needs |= layout->extras[i].extra->needs;
    return needs;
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
    while (channel >= CHANNEL_COUNT + placed->offset + placed_channels(placed))
        placed++;
    return placed;
}

static size_t own_column(const struct layout *layout, size_t channel)
{
    if (channel < CHANNEL_COUNT)
        return layout->stored >> channel & 1 ? count_of(layout->stored & ((1U << channel) - 1))
                                             : NO_COLUMN;
    const size_t extra = channel - CHANNEL_COUNT;
    return extra < layout->series_extras ? count_of(layout->stored) + extra : NO_COLUMN;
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
    const struct extra *extra = placed->extra;
    const size_t index = (channel - CHANNEL_COUNT - placed->offset) % placed->width;
    const int length =
        extra->channel_names || placed->width == 1
            ? snprintf(out, CHANNEL_NAME_SIZE, "%s",
                       extra->channel_names ? extra->channel_names[index] : extra->name)
            : snprintf(out, CHANNEL_NAME_SIZE, "%s_%zu", extra->name, index);
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        if (placed->fields >> field & 1 &&
            CHANNEL_COUNT + placed_offset(placed, field) + index == channel)
            snprintf(out + length, CHANNEL_NAME_SIZE - (size_t)length, "_%s", field_names[field]);
}
