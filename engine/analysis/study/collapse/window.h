/* The points near enough to the transition to be fitted, in the coordinates of the fit.
 *
 * Everything is scaled to the largest size. Along the axis u = asinh(x / 2 widths) the tails of a
 * scaling function are as smooth as its middle, and z = asinh(y / floor) is the logarithm of y
 * wherever y is not near 0. */
#pragma once

#include "engine/analysis/study/collapse/data.h"

enum { MAX_BINS = 168 };

/* The floor is this share of y at the transition. */
#define FLOOR_SHARE 0.3

/* Neighbours on one curve that are fitted as their mean. */
struct point_bin {
    const struct size_curve *curve;
    struct collapse_point *points;
    size_t count;
};

struct window {
    double smallest, largest; /* of the sizes */
    double width;             /* the step in the coupling that changes y by a quarter */
    double floor;

    /* The critical point for which the window was chosen. The largest size's x is measured from
     * here whatever the parameters, or the prior on the scaling function would pull at the critical
     * point. */
    double origin;

    bool has_background; /* whether a constant may be added to the values; false at first */
    size_t count;
    struct point_bin bins[MAX_BINS]; /* they borrow from the data */
};

/* Chooses the window about these parameters. Returns false if no curve changes by more than its
 * errors. */
bool window_choose(const struct collapse_data *data, const double *parameters, struct window *out);

struct scaled_point {
    double x, u, z;   /* x is in widths */
    double dz_dvalue; /* turns an error of the value into one of z */
    double dx_dcoupling;
};

struct scaled_point window_scale(const struct window *window, const double *parameters,
                                 const struct collapse_point *point);

static inline double window_u(double x)
{
    return asinh(x / 2);
}

static inline double window_x(double u)
{
    return 2 * sinh(u);
}

/* The x of the critical point. */
static inline double window_offset(const struct window *window, const double *parameters)
{
    return (parameters[COLLAPSE_PLACE] - window->origin) / window->width;
}

static inline double window_du_dx(double x)
{
    return 1 / hypot(x, 2);
}
