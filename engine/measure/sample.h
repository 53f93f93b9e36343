/* The raw measurements of one sweep (Salas and Sokal, section 4.2): sums over the lattice, before
 * any normalisation. A channel is one of these numbers, followed through a run.
 *
 * In the code a sample is always one such measurement. What users call a sample of the disorder is
 * a realization. */
#pragma once

#include <stdint.h>

#include "engine/model/model.h"

/* The basic channels. Each group has three channels, so a channel is a group plus an Ising field.
 * Stored records depend on these, so they never change: a new measurement of the spins is an extra
 * (extra.h). */
enum channel_group {
    CHANNEL_ENERGY = 0,        /* the sum over the bonds of the product of their two spins, (4.9) */
    CHANNEL_MAGNETIZATION = 3, /* the sum of the spins, (4.8); with over 2 states, its length */
    CHANNEL_F = 6,             /* |M|^2 at the smallest momentum, (4.10), in single precision */
    CHANNEL_STAGGERED = 9,     /* the magnetization with one sublattice negated */
    CHANNEL_BONDS = 12,        /* the direct algorithm's bonds m, n, and both at once, (A.2) */
    CHANNEL_FLIPS = 15,        /* one channel: the spins that a single-cluster sweep flipped */
    CHANNEL_LOG_WEIGHT = 16,   /* one channel: a multicanonical sample counts e^this times */
    CHANNEL_COUNT = 17,
};
extern const char *const channel_names[CHANNEL_COUNT];

/* A set of channels, with bit i for channel i. */
typedef uint32_t channel_set;
#define CHANNELS_OF(group) ((channel_set)7 << (group))

/* Basic channels that a run does not measure stay 0. */
struct sample {
    double channel[CHANNEL_COUNT];
    const double *extra; /* the channels of the layout's extras, if it has any */
    /* With disorder, what the path found on the bonds that take the second couplings. See
     * random_bonds.h. */
    struct second_sums {
        double bonds;
        double energy[SPIN_FIELDS];
    } second;
    /* The component along state 0 of each magnetization that is a vector; see magnetization.h. */
    double aligned[SPIN_FIELDS];
};

static inline double sample_channel(const struct sample *sample, size_t channel)
{
    return channel < CHANNEL_COUNT ? sample->channel[channel]
                                   : sample->extra[channel - CHANNEL_COUNT];
}
