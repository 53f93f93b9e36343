/* The data of a collapse, and the three numbers that make them fall on one curve. */
#pragma once

#include "engine/analysis/statistics/resampled.h"

/* value = L^COLLAPSE_POWER f((coupling - COLLAPSE_PLACE) L^COLLAPSE_INVERSE_NU). */
enum collapse_parameter {
    COLLAPSE_PLACE,
    COLLAPSE_INVERSE_NU,
    COLLAPSE_POWER,
    COLLAPSE_PARAMETERS
};

struct collapse_point {
    double size, coupling;
    struct resampled value; /* its shifts are zeros if it shares its error with no other point */
    size_t source;          /* only points of one size and one source can share errors */
    bool is_used;           /* set by the fit */
};

struct coupling_range {
    double low, high;
};

/* The points of one size and source, by rising coupling. */
struct size_curve {
    struct collapse_point *points;
    size_t count;
    double size;
    double last_digit; /* to which its couplings were plainly rounded, or 0 */
};

/* The curves come by rising size, and borrow their points. */
struct collapse_data {
    size_t count;
    struct size_curve *curves;
    double smallest, largest; /* of the sizes */
};

/* Sorts the points, of which there must be at least one. Of very many sizes it takes a selection
 * that is even in log L. The caller frees the list of curves. */
struct collapse_data collapse_data_of(struct collapse_point *points, size_t count);

static inline bool has_resamples(const struct size_curve *curve)
{
    return resampled_covariance(&curve->points->value, &curve->points->value) > 0;
}

/* The error that rounding for print has left in one of the couplings. */
double size_curve_rounding(const struct size_curve *curve, double coupling);

/* The index of the point whose coupling is nearest. */
size_t size_curve_nearest(const struct size_curve *curve, double coupling);

enum { MAX_COLLAPSE_CURVES = 24 };
