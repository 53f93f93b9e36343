#include "engine/analysis/study/collapse/function.h"

/* Below this error of z, rounding would spoil the covariance matrix. */
#define LEAST_ERROR 1e-5

double scaling_function_at(const struct scaling_function *function, double u, double *slope)
{
    double value = function->mean, rise = 0;
    for (size_t i = 0; i < function->count; i++) {
        const double distance = (u - function->centres[i]) / function->length,
                     height = bump(distance);
        value += function->heights[i] * height;
        rise += function->heights[i] * distance * height * height;
    }
    if (slope)
        *slope = function->count > 0 ? -2 * rise / function->length : 0;
    return value;
}

struct bin_mean bin_mean_of(const struct point_bin *bin, const struct window *window,
                            const double *parameters, const struct scaling_function *function)
{
    const size_t count = function->count > 0 ? bin->count : 1;
    const struct collapse_point *points = bin->points + (bin->count - count) / 2;
    struct bin_mean mean = {0};
    double total = 0, residual = 0, uu = 0, ur = 0,
           rr = 0; /* weighted sums about the running means */
    for (const struct collapse_point *point = points; point < points + count; point++) {
        const struct scaled_point scaled = window_scale(window, parameters, point);
        double slope;
        const double fitted = scaling_function_at(function, scaled.u, &slope);
        const double blur = slope * window_du_dx(scaled.x) * scaled.dx_dcoupling *
                            size_curve_rounding(bin->curve, point->coupling);
        const double weight = 1 / (pow(scaled.dz_dvalue * point->value.estimate.error, 2) +
                                   blur * blur + LEAST_ERROR * LEAST_ERROR);
        total += weight;
        const double share = weight / total, du = scaled.u - mean.u,
                     dr = scaled.z - fitted - residual;
        mean.u += share * du;
        residual += share * dr;
        uu += weight * (1 - share) * du * du;
        ur += weight * (1 - share) * du * dr;
        rr += weight * (1 - share) * dr * dr;
        for (size_t i = 0; i < RESAMPLES; i++)
            mean.shifts[i] += share * (scaled.dz_dvalue * point->value.shifts[i] - mean.shifts[i]);
    }
    mean.z = scaling_function_at(function, mean.u, NULL) + residual;
    mean.point_variance = (double)count / total;
    mean.variance = fmax(1 / total, LEAST_ERROR * LEAST_ERROR);
    /* Corrections to scaling may tilt the residuals. */
    mean.chi2 = fmax(uu > 0 ? rr - ur * ur / uu : rr, 0);
    mean.dof = (double)count - 1 - (uu > 0);
    return mean;
}
