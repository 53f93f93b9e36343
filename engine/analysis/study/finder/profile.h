/* One order parameter along a scan, at every size, and what its change with L says of it.
 *
 * The yardstick is the power kappa in chi ~ L^kappa, between the smallest size and the largest. It
 * tends to 0 in a disordered phase, to gamma / nu at a critical point, and to d in an ordered
 * phase, whatever the shape and the boundaries. */
#pragma once

#include "engine/analysis/study/curves/order_track.h"

/* The errors by which a difference counts, throughout the finder. */
#define SIGNIFICANT 3

/* gamma / nu is 26/15 or more for any field that leads a transition here. This leaves room for the
 * corrections at small sizes. */
#define LEAST_CRITICAL_POWER 1.3

enum { PROFILE_MEASURES = LOG_XI_OVER_L + 1 };

struct profile_size {
    const struct curve *curve;
    struct track tracks[PROFILE_MEASURES];
};

struct profile {
    struct order_parameter order;
    size_t count;
    struct profile_size *sizes; /* by rising size, of the curves that have this order parameter */
};

/* Returns false, with nothing to release, unless it has two different sizes. */
bool profile_create(struct profile *profile, const struct curves *curves,
                    struct order_parameter order);
void profile_release(struct profile *profile);

static inline const struct profile_size *profile_largest(const struct profile *profile)
{
    return &profile->sizes[profile->count - 1];
}

static inline double profile_dimensions(const struct profile *profile)
{
    return profile->sizes->curve->system.geometry.lattice->dimensions;
}

/* gamma / nu is at most 7/4 in two dimensions and 2 in three, and small sizes add a little. */
static inline double profile_most_critical_power(const struct profile *profile)
{
    return profile_dimensions(profile) == 2 ? 1.8 : 2.4;
}

/* kappa. It has no value where either size has none. */
struct estimate profile_power(const struct profile *profile, double coupling);

/* The phase that chi shows by itself, if kappa is past the critical range by `sigmas` errors. */
enum phase profile_plain_phase(const struct profile *profile, double coupling, double sigmas);

/* By how many errors the Binder cumulant grows from the smallest size to the largest. */
double profile_cumulant_growth(const struct profile *profile, double coupling);

/* log(chi_a / chi_b) at the size with this place in a, with the error that their common runs leave.
 * No value if b lacks that curve. */
struct resampled profiles_compare(const struct profile *a, const struct profile *b, size_t size,
                                  double coupling);

/* The curves that have nodes, by rising size. The caller frees the list. */
const struct curve **curves_by_size(const struct curves *curves, size_t *count);

static inline uint32_t curve_size(const struct curve *curve)
{
    return curve->system.geometry.size;
}
