/* What one job measures, and where each number stands in its samples, moments and series.
 *
 * Channels are numbered with the basic ones first, and then those of each extra in turn. The series
 * has a column for each stored channel, in the same order. */
#pragma once

#include "engine/measure/extra.h"

enum { MAX_EXTRAS = 12, CHANNEL_NAME_SIZE = 48 };

struct placed_extra {
    const struct extra *extra;
    size_t offset; /* of its first channel, among those of the extras */
    size_t width;  /* for each of its fields, if it has any */
    field_set fields;
};

/* How many channels it has in all. */
static inline size_t placed_channels(const struct placed_extra *placed)
{
    return placed->width * (placed->fields ? (size_t)__builtin_popcount(placed->fields) : 1);
}

/* Where the channels of one of its fields start, among those of the extras. */
static inline size_t placed_offset(const struct placed_extra *placed, enum field field)
{
    return placed->offset +
           placed->width * (size_t)__builtin_popcount(placed->fields & ((1U << field) - 1));
}

struct layout {
    channel_set stored; /* the basic channels that the series holds */
    size_t column_count;
    size_t extra_channels;
    size_t series_extras; /* the series holds the first so many of them, ... */
    size_t spin_extras;   /* ... and the first so many depend on the spins alone */
    size_t extra_count;
    struct placed_extra extras[MAX_EXTRAS];
};

struct layout layout_of(const struct layout_request *request);

/* Without a negative coupling the staggered series is noise, and not worth its space. */
bool has_staggered_series(const struct system *system);

/* Adds an extra after the others, none of which may be of a later kind. */
void layout_add(struct layout *layout, const struct extra *extra, size_t width, field_set fields);

/* Whether each sample has a weight of its own, as those of a multicanonical chain do. */
static inline bool layout_is_weighted(const struct layout *layout)
{
    return layout->stored >> CHANNEL_LOG_WEIGHT & 1;
}

/* All that its extras need of a configuration. */
uint32_t layout_needs(const struct layout *layout);

/* NULL if the job does not measure it. */
const struct placed_extra *layout_find(const struct layout *layout, const struct extra *extra);

/* The column that holds a channel, or NO_COLUMN. A model with one field stores it once, as sigma,
 * and that column then stands for all three. */
#define NO_COLUMN SIZE_MAX
size_t layout_column(const struct layout *layout, size_t channel);

/* The channel that a column holds. */
size_t layout_channel(const struct layout *layout, size_t column);

void layout_channel_name(const struct layout *layout, size_t channel, char out[CHANNEL_NAME_SIZE]);
