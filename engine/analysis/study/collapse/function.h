/* A fitted scaling function, in the coordinates of window.h. */
#pragma once

#include "engine/analysis/study/collapse/window.h"

/* z(u) at the largest size, as a sum of bumps. All zeros is the function 0. */
struct scaling_function {
    double length; /* over which it bends */
    double mean;
    size_t count;
    double centres[MAX_BINS], heights[MAX_BINS];
};

/* Like a scaling function, which has poles at the zeros of the partition function, this is analytic
 * in a strip only. */
static inline double bump(double distance)
{
    return 1 / (1 + distance * distance);
}

/* Sets *slope to dz/du, unless it is NULL. */
double scaling_function_at(const struct scaling_function *function, double u, double *slope);

/* The points of a bin as one measurement. */
struct bin_mean {
    double u, z;
    double variance;          /* of z, if the points are independent */
    double point_variance;    /* of one of them */
    double shifts[RESAMPLES]; /* of z; zeros if the points have none */
    double chi2, dof;         /* of independent points, about a curve through the bin */
};

/* Averages the residuals about the function, so that its bending within the bin does no harm. While
 * the function is still 0, the middle point stands for the bin. */
struct bin_mean bin_mean_of(const struct point_bin *bin, const struct window *window,
                            const double *parameters, const struct scaling_function *function);
