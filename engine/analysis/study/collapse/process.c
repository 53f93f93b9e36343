#include "engine/analysis/study/collapse/process.h"

#include <gsl/gsl_cblas.h>
#include <string.h>

#include "engine/analysis/statistics/linear_fit.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"

/* Below this error of z, rounding would spoil the covariance matrix. */
#define LEAST_Z_ERROR 1e-5

/* A covariance from 32 resamples is rough, so each variance is raised by this share. */
#define SHRINKAGE 0.2

/* The distance in u over which reweighted values share their errors. */
#define SHARED_LENGTH 0.7

/* The coupling's own scale, on which it enters nonlinearly, in widths at L = 1. */
#define COUPLING_SCALE 2

/* The logarithm of log L as a slow power, which must be large to change as much as a faster one. */
#define MARGINAL_OMEGA 0.1
#define MARGINAL_FACTOR 5

/* A logarithm is the limit of a small power with a large background, and ends up here. */
#define LEAST_BACKGROUND_POWER 0.05

/* Corrections that every hypothesis allows, with their amplitudes at L = 1. Without them, precise
 * data that happen to collapse would vouch for the absence of any slow correction. */
static const struct {
    double omega, amplitude;
    struct correction_shape shape;
} unseen[] = {{0.35, 0.04, {1, 0}}, {1, 0.2, {1, 0.2}}, {2, 1, {1, 0.5}}};

/* The points of a bin as one measurement. */
struct bin_mean {
    double u, z;
    double variance;          /* of z, if the points are independent */
    double point_variance;    /* of one of them */
    double shifts[RESAMPLES]; /* of z; zeros if the points have none */
    double chi2, dof;         /* of independent points, about a curve through the bin */
};

/* One bin. */
struct process_row {
    double size; /* in units in which the smallest is at least 2 */
    const struct size_curve *curve;
    const struct collapse_point *middle;
    struct bin_mean mean;
    double rescale;        /* the change of z with log y */
    double shift, stretch; /* the change of z as x moves by six widths, and as log x moves by 1 */
    double distance;       /* from the transition, on the coupling's own scale */
    double background;     /* the change of z with a constant that is as large as y at L = 1 */
};

typedef double matrix[MAX_BINS][MAX_BINS]; /* symmetric; only the lower half is filled */

struct gaussian_process {
    size_t count;
    double smallest, largest, length, background_share;
    double mean, variance; /* of the prior on z: those of the bins, but a variance of at least 1 */
    struct process_row rows[MAX_BINS];
    double columns[COLLAPSE_PARAMETERS][MAX_BINS]; /* the change of z with each parameter */
    double units[COLLAPSE_PARAMETERS]; /* of the columns, and the widths of weak priors */
    struct process_noise trust;
    double padding[MAX_BINS]; /* added to the variances for the fit alone */
    matrix noise;
    matrix smooth, rescaled, moved; /* the covariances of the parts of a correction */
    matrix fixed;                   /* the noise, and all the terms that no hypothesis changes */

    /* Of the last solution, in the arrays below. */
    struct linear_model model;
    matrix total;                                   /* the whole covariance */
    double work[COLLAPSE_PARAMETERS + 1][MAX_BINS]; /* the columns, and then z */
};

/* Like a scaling function, which has poles at the zeros of the partition function, this is analytic
 * in a strip only. */
static inline double bump(double distance)
{
    return 1 / (1 + distance * distance);
}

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

/* Averages the residuals about the function, so that its bending within the bin does no harm. While
 * the function is still 0, the middle point stands for the bin. */
static struct bin_mean bin_mean_of(const struct point_bin *bin, const struct window *window,
                                   const double *parameters,
                                   const struct scaling_function *function)
{
    const size_t count = function->count > 0 ? bin->count : 1;
    const struct collapse_point *points = bin->points + (bin->count - count) / 2;
    struct bin_mean mean = {0};
    double total = 0, residual = 0;
    double uu = 0, ur = 0, rr = 0; /* weighted sums about the running means */
    for (const struct collapse_point *point = points; point < points + count; point++) {
        const struct scaled_point scaled = window_scale(window, parameters, point);
        double slope;
        const double fitted = scaling_function_at(function, scaled.u, &slope);
        const double blur = slope * window_du_dx(scaled.x) * scaled.dx_dcoupling *
                            size_curve_rounding(bin->curve, point->coupling);
        const double weight = 1 / (pow(scaled.dz_dvalue * point->value.estimate.error, 2) +
                                   blur * blur + LEAST_Z_ERROR * LEAST_Z_ERROR);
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
    mean.variance = fmax(1 / total, LEAST_Z_ERROR * LEAST_Z_ERROR);
    /* Corrections to scaling may tilt the residuals. */
    mean.chi2 = fmax(uu > 0 ? rr - ur * ur / uu : rr, 0);
    mean.dof = (double)count - 1 - (uu > 0);
    return mean;
}

struct gaussian_process *process_create(void)
{
    return allocate(1, sizeof(struct gaussian_process));
}

void process_pose(struct gaussian_process *process, const struct window *window,
                  const double *parameters, const double *held,
                  const struct scaling_function *function)
{
    const double size_unit = fmin(window->smallest / 2, 1),
                 power = fmax(parameters[COLLAPSE_POWER], LEAST_BACKGROUND_POWER);
    process->count = window->count;
    process->smallest = window->smallest / size_unit;
    process->largest = window->largest / size_unit;
    process->mean = 0;
    process->background_share = pow(process->largest, -power);
    const double background_size = window->has_background ? 1 / FLOOR_SHARE : 0;
    const double units[] = {10 * window->width, 1, 1};
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
        process->units[k] = isnan(held[k]) ? units[k] : 0;
    for (size_t i = 0; i < window->count; i++) {
        const struct point_bin *bin = &window->bins[i];
        struct process_row *row = &process->rows[i];
        *row = (struct process_row){.curve = bin->curve,
                                    .middle = bin->points + bin->count / 2,
                                    .mean = bin_mean_of(bin, window, parameters, function)};
        const double from_origin = window_x(row->mean.u),
                     x = from_origin - window_offset(window, parameters),
                     ratio = bin->curve->size / window->largest;
        /* With the measured z, a column would share the noise of its residual, and bias the fit. */
        double slope;
        const double fitted = scaling_function_at(function, row->mean.u, &slope),
                     z = function->count > 0 ? fitted : row->mean.z;
        slope *= window_du_dx(from_origin);
        row->size = bin->curve->size / size_unit;
        row->rescale = tanh(z);
        row->shift = 6 * slope;
        row->stretch = x * slope;
        row->distance = x * pow(row->size, -parameters[COLLAPSE_INVERSE_NU]) / COUPLING_SCALE;
        row->background =
            background_size * (pow(row->size, -power) - process->background_share) / cosh(z);
        const double columns[] = {slope * (1 - pow(ratio, parameters[COLLAPSE_INVERSE_NU])) /
                                      window->width,
                                  row->stretch * log(ratio), row->rescale * log(ratio)};
        for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
            process->columns[k][i] = columns[k] * process->units[k];
        process->mean += row->mean.z / (double)window->count;
        for (size_t j = 0; j <= i; j++) {
            const struct process_row *other = &process->rows[j];
            process->rescaled[i][j] = row->rescale * other->rescale;
            process->moved[i][j] = row->shift * other->shift + 4 * row->stretch * other->stretch;
        }
    }
    double squares = 0;
    for (size_t i = 0; i < window->count; i++)
        squares += pow(process->rows[i].mean.z - process->mean, 2);
    process->variance = fmax(squares / (double)window->count, 1);
}

static void fill_noise(struct gaussian_process *process)
{
    for (size_t i = 0; i < process->count; i++) {
        const struct process_row *row = &process->rows[i];
        const struct bin_mean *a = &row->mean;
        const bool is_resampled = has_resamples(row->curve);
        for (size_t j = 0; j <= i; j++) {
            const struct bin_mean *b = &process->rows[j].mean;
            double covariance = i == j ? a->variance : 0;
            if (is_resampled)
                covariance = cblas_ddot(RESAMPLES, a->shifts, 1, b->shifts, 1);
            else if (process->trust.is_shared)
                covariance = sqrt(a->point_variance * b->point_variance) *
                             bump((a->u - b->u) / SHARED_LENGTH);
            process->noise[i][j] =
                process->rows[j].curve == row->curve ? process->trust.factor * covariance : 0;
        }
        process->padding[i] = is_resampled || process->trust.is_shared
                                  ? SHRINKAGE * process->trust.factor * a->point_variance
                                  : 0;
    }
}

/* Adds a correction that falls as L^-omega, and has this amplitude at L = 1. What is left of it at
 * the largest size counts as a part of the scaling function:
 *
 *   C_ij += t_i t_j (rescaled + moving^2 moved + free^2 smooth)_ij,
 *   t_i   = amplitude (L_i^-omega - L_max^-omega). */
static void allow(const struct gaussian_process *process, matrix covariance, double omega,
                  double amplitude, struct correction_shape shape)
{
    const double at_largest = pow(process->largest, -omega);
    double terms[MAX_BINS];
    for (size_t i = 0; i < process->count; i++) {
        const struct process_row *row = &process->rows[i];
        terms[i] = i > 0 && row->curve == row[-1].curve
                       ? terms[i - 1]
                       : amplitude * (pow(row->size, -omega) - at_largest);
        for (size_t j = 0; j <= i; j++)
            covariance[i][j] +=
                terms[i] * terms[j] *
                (process->rescaled[i][j] + shape.moving * shape.moving * process->moved[i][j] +
                 shape.free * shape.free * process->smooth[i][j]);
    }
}

void process_assume(struct gaussian_process *process, double length, struct process_noise noise)
{
    process->length = length;
    process->trust = noise;
    fill_noise(process);
    for (size_t i = 0; i < process->count; i++) {
        for (size_t j = 0; j <= i; j++) {
            const struct process_row *a = &process->rows[i], *b = &process->rows[j];
            const double smooth = process->smooth[i][j] = bump((a->mean.u - b->mean.u) / length);
            const double distances = a->distance * b->distance, stretches = a->stretch * b->stretch;
            const double nonlinear = distances * (stretches + 0.25 + 0.04 * smooth) +
                                     distances * distances * (stretches + 0.25 * smooth);
            const double rough =
                a->size == b->size ? process->rescaled[i][j] + process->moved[i][j] + smooth : 0;
            process->fixed[i][j] = process->noise[i][j] + (i == j ? process->padding[i] : 0) +
                                   process->variance * smooth + nonlinear +
                                   noise.roughness * noise.roughness * rough +
                                   a->background * b->background * (1 + distances);
        }
    }
    for (size_t i = 0; i < LENGTH(unseen); i++)
        allow(process, process->fixed, unseen[i].omega, unseen[i].amplitude, unseen[i].shape);
}

/* Fills process->total with the whole covariance under a hypothesis. */
static void allow_hypothesis(struct gaussian_process *process, struct correction_prior prior)
{
    const double amplitude = prior.amplitude * pow(process->smallest, prior.omega);
    const double marginal =
        MARGINAL_FACTOR * prior.amplitude * pow(process->smallest, MARGINAL_OMEGA);
    const struct correction_shape squared = {prior.shape.moving, prior.shape.moving};
    memcpy(process->total, process->fixed, process->count * sizeof *process->total);
    allow(process, process->total, prior.omega, amplitude, prior.shape);
    allow(process, process->total, 2 * prior.omega, amplitude * amplitude, squared);
    allow(process, process->total, prior.omega + 1, 0.3 * amplitude * process->smallest,
          prior.shape);
    if (prior.is_marginal)
        allow(process, process->total, MARGINAL_OMEGA, marginal,
              (struct correction_shape){prior.shape.moving, 0});
}

bool process_solve(struct gaussian_process *process, struct correction_prior prior,
                   struct process_solution *out)
{
    static const double prior_widths[COLLAPSE_PARAMETERS] = {1, 1, 1}; /* in process->units */
    const size_t count = process->count;
    if (!abandon_check(&(struct error){0}))
        return false;
    allow_hypothesis(process, prior);
    memcpy(process->work, process->columns, sizeof process->columns);
    for (size_t i = 0; i < count; i++)
        process->work[COLLAPSE_PARAMETERS][i] = process->rows[i].mean.z - process->mean;
    process->model = (struct linear_model){count,           COLLAPSE_PARAMETERS, MAX_BINS,
                                           *process->total, *process->work,      prior_widths};
    struct linear_fit fit;
    if (!linear_fit(&process->model, &fit))
        return false;
    *out = (struct process_solution){.log_evidence = fit.log_evidence};
    for (size_t k = 0; k < COLLAPSE_PARAMETERS; k++) {
        out->steps[k] = estimate_scaled(
            linear_fit_coefficient(&process->model, &fit, k, out->responses[k]), process->units[k]);
        cblas_dscal((int)count, process->units[k], out->responses[k], 1);
    }
    linear_fit_weights(&process->model, out->heights);
    for (size_t i = 0; i < count; i++)
        out->background +=
            out->heights[i] * process->rows[i].background * process->background_share;
    return true;
}

/* With the variance N and the height h, a bin has the residual N h, which is sqrt(N) h errors. */
static double serial_correlation(const struct gaussian_process *process, const double *heights)
{
    double products = 0, squares = 0, pairs = 0;
    for (size_t i = 1; i < process->count; i++) {
        const struct process_row *row = &process->rows[i];
        if (row->curve != row[-1].curve)
            continue;
        const double before = heights[i - 1] * sqrt(row[-1].mean.variance),
                     now = heights[i] * sqrt(row->mean.variance);
        products += before * now;
        squares += (before * before + now * now) / 2;
        pairs++;
    }
    return products / squares * sqrt(pairs);
}

/* With the noise N, the whole covariance C, the columns X, their responses R and the heights h,
 *
 *   chi2 = h' N h,   dof = trace(N (C^-1 - C^-1 X R)),
 *
 * and bin i lies h_i / sqrt((C^-1)_ii) deviations from what the others predict. */
struct process_quality process_quality(struct gaussian_process *process,
                                       const struct process_solution *solution)
{
    const size_t count = process->count;
    struct process_quality quality = {.correlation = serial_correlation(process, solution->heights),
                                      .worst = process->rows->middle};
    double furthest = 0;
    linear_fit_invert(&process->model);
    for (size_t i = 0; i < count; i++) {
        const struct process_row *row = &process->rows[i];
        if (!has_resamples(row->curve) && !process->trust.is_shared) {
            quality.chi2 += row->mean.chi2;
            quality.dof += row->mean.dof;
        }
        const double apart = pow(solution->heights[i], 2) / process->total[i][i];
        if (apart > furthest) {
            furthest = apart;
            quality.worst = row->middle;
        }
        for (size_t j = 0; j < count; j++) {
            const double covariance =
                process->noise[MAX(i, j)][MIN(i, j)] + (i == j ? process->padding[i] : 0);
            double inverse = process->total[i][j];
            for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
                if (process->units[k] > 0)
                    inverse -= process->work[k][i] * solution->responses[k][j] / process->units[k];
            quality.chi2 +=
                process->trust.factor * covariance * solution->heights[i] * solution->heights[j];
            quality.dof += covariance * inverse;
        }
    }
    return quality;
}

double process_statistical_error(const struct gaussian_process *process, const double *response)
{
    double variance = 0;
    for (size_t i = 0; i < process->count; i++)
        for (size_t j = 0; j <= i; j++)
            variance += (i == j ? 1 : 2) * response[i] * response[j] * process->noise[i][j];
    return sqrt(variance);
}

void process_function(const struct gaussian_process *process, const double *heights,
                      struct scaling_function *out)
{
    *out = (struct scaling_function){process->length, process->mean, .count = process->count};
    for (size_t i = 0; i < process->count; i++) {
        out->centres[i] = process->rows[i].mean.u;
        out->heights[i] = process->variance * heights[i];
    }
}
