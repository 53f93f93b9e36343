/* The correlation function of each field along the axes of a lattice, in two forms:
 *
 *   G(r)  the mean product of two spins that lie r cells apart along the axis;
 *   W(r)  the mean product of the sums over two layers r apart, divided by the sites in a layer.
 *
 * W has no momentum across the axis, so it decays as a sum of pure exponentials, and on a periodic
 * axis its sum over every r is chi. Spins are unit vectors, as in sums.h. */
#pragma once

#include "engine/measure/observable.h"

/* Every distance is measured up to DENSE_DISTANCES, and beyond that so many in each octave. This
 * bounds the channels, and with them checkpoints and the cost of a sweep. */
enum { DENSE_DISTANCES = 128, OCTAVE_DISTANCES = 16 };

/* The distance with this index, in cells. */
size_t correlation_distance(size_t index);

/* Axes of the same length and boundary are alike by symmetry, and are averaged. */
struct axis_group {
    uint32_t axes; /* bit i is axis i */
    size_t side;
    enum boundary boundary;
    size_t distance_count; /* they reach half the side at most */
    size_t channel;        /* among a field's: G at each distance, and then W */
};

/* Longer axes come first. Returns their number. */
size_t correlation_groups(const struct geometry *geometry, struct axis_group out[MAX_DIMENSIONS]);

/* Its one observable, correlation_length, needs more than the moments; see analysis/job/decay.h. */
extern const struct extra correlation_extra;
