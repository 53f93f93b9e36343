#include "engine/analysis/study/scaling/corrections.h"

#include <assert.h>
#include <gsl/gsl_linalg.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

enum { MAX_ROWS = MAX_SERIES * MAX_SCALING_POINTS, MAX_FREE = MAX_SERIES + 1 };

/* The prior on omega is even in its logarithm, and tapers off where corrections become so slow that
 * no range of sizes could tell them from the power itself. */
static const struct {
    double omega, weight;
} exponents[] = {{0.25, 0.3}, {0.35, 0.5}, {0.5, 1}, {0.7, 1}, {1, 1}, {1.4, 1}, {2, 1}};

/* The width of the amplitude a runs from here upwards in steps of sqrt(10), with even weights up to
 * 1 and falling ones beyond, until the correction at the smallest size would pass 100%. */
#define LEAST_AMPLITUDE 0.01
enum { AMPLITUDE_STEPS = 14 };

static const double backgrounds[] = {0.1, 1};

/* Two more corrections that every hypothesis allows: without them, precise data that happen to
 * look straight would vouch for the absence of any slow correction. */
static const struct {
    double omega, amplitude;
} unseen[] = {{0.35, 0.04}, {1, 0.1}};

/* Below this relative error, rounding would spoil the covariance matrix. */
#define LEAST_ERROR 1e-6

static void merge_nearest(struct scaling_data *data)
{
    struct scaling_point *a = data->points, *b = a + 1, *end = a + data->count;
    for (struct scaling_point *first = data->points; first < end; first++) {
        for (struct scaling_point *second = first + 1; second < end; second++) {
            if (fabs(log(first->size / second->size)) < fabs(log(a->size / b->size))) {
                a = first;
                b = second;
            }
        }
    }
    const double of_b = a->covariance[0][0] / (a->covariance[0][0] + b->covariance[0][0]),
                 of_a = 1 - of_b;
    a->size *= pow(b->size / a->size, of_b);
    for (size_t i = 0; i < data->series_count; i++) {
        a->value[i] = of_a * a->value[i] + of_b * b->value[i];
        for (size_t j = 0; j < data->series_count; j++)
            a->covariance[i][j] =
                of_a * of_a * a->covariance[i][j] + of_b * of_b * b->covariance[i][j];
    }
    *b = data->points[--data->count];
}

void scaling_data_add(struct scaling_data *data, double size, const struct resampled *values,
                      const double *more_errors)
{
    const size_t count = data->series_count;
    /* The inverse of a covariance matrix from few resamples is too large by this factor (Hartlap,
     * Simon and Schneider, 2007). */
    double resamples = 0;
    for (int i = 0; i < RESAMPLES; i++)
        resamples += values->shifts[i] != 0;
    const double inflation =
        count > 1 && resamples > 8 ? (resamples - 1) / (resamples - 2 - (double)count) : 1;
    struct scaling_point *point = &data->points[data->count++];
    point->size = size;
    for (size_t i = 0; i < count; i++) {
        const double error = values[i].estimate.error, more = more_errors ? more_errors[i] : 0;
        point->value[i] = values[i].estimate.value;
        for (size_t j = 0; j < count; j++)
            point->covariance[i][j] =
                0.998 * inflation * resampled_covariance(&values[i], &values[j]);
        point->covariance[i][i] =
            inflation * error * error + more * more + LEAST_ERROR * LEAST_ERROR;
    }
    if (data->count > MAX_SCALING_POINTS)
        merge_nearest(data);
}

/* Row series * count + point stands for one value. */
struct problem {
    const struct scaling_data *data;
    size_t rows, free_count;
    bool has_power;
    double sizes[MAX_SCALING_POINTS]; /* in units in which the smallest is at least 2 */
    double smallest, largest;
    double columns[MAX_FREE + 1]
                  [MAX_ROWS]; /* of log A for each series, of p, and then the values */
    double noise[MAX_ROWS * MAX_ROWS];
    double fixed[MAX_ROWS * MAX_ROWS]; /* the noise, and the terms that no hypothesis changes */
    double total[MAX_ROWS * MAX_ROWS];
};

/* Lets a series have this function of the size, with an amplitude of about 1. */
static void allow(const struct problem *problem, double *matrix, size_t series, const double *term)
{
    const size_t count = problem->data->count;
    const double unit = problem->data->series[series].unit;
    double *corner = matrix + series * count * (problem->rows + 1);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j <= i; j++)
            corner[i * problem->rows + j] += unit * unit * term[i] * term[j];
}

static void allow_power(const struct problem *problem, double *matrix, size_t series,
                        double amplitude, double power)
{
    double term[MAX_SCALING_POINTS];
    for (size_t i = 0; i < problem->data->count; i++)
        term[i] = amplitude * pow(problem->sizes[i], power);
    allow(problem, matrix, series, term);
}

static void pose(const struct scaling_data *data, struct problem *problem)
{
    const size_t count = data->count, rows = problem->rows = count * data->series_count;
    problem->data = data;
    double smallest = INFINITY;
    for (size_t i = 0; i < count; i++)
        smallest = fmin(smallest, data->points[i].size);
    problem->smallest = fmax(smallest, 2);
    for (size_t i = 0; i < count; i++) {
        problem->sizes[i] = data->points[i].size * problem->smallest / smallest;
        problem->largest = fmax(problem->largest, problem->sizes[i]);
    }
    for (size_t series = 0; series < data->series_count; series++)
        problem->has_power |= data->series[series].has_power;
    problem->free_count = data->series_count + problem->has_power;
    for (size_t row = 0; row < rows; row++) {
        const size_t series = row / count, i = row % count;
        const struct scaling_point *point = &data->points[i];
        problem->columns[series][row] = 1;
        if (data->series[series].has_power)
            problem->columns[data->series_count][row] =
                data->has_slopes ? point->slope[series]
                                 : log(problem->sizes[i] / problem->smallest);
        problem->columns[problem->free_count][row] =
            point->value[series] - data->points->value[series];
        for (size_t other = 0; other < data->series_count; other++)
            problem->noise[row * rows + other * count + i] = point->covariance[series][other];
    }
    memcpy(problem->fixed, problem->noise, rows * rows * sizeof(double));
    for (size_t series = 0; series < data->series_count; series++) {
        for (size_t i = 0; i < LENGTH(unseen); i++)
            allow_power(problem, problem->fixed, series, unseen[i].amplitude, -unseen[i].omega);
        allow_power(problem, problem->fixed, series,
                    data->growth * pow(problem->largest, -data->growth_power), data->growth_power);
    }
}

/* The terms of log(1 + u + v) for a correction u and a background v, each with its
 * own amplitude. */
static void assume(struct problem *problem, double omega, double amplitude, double background)
{
    enum { TERMS = 7 };
    const struct scaling_data *data = problem->data;
    memcpy(problem->total, problem->fixed, problem->rows * problem->rows * sizeof(double));
    for (size_t series = 0; series < data->series_count; series++) {
        double terms[TERMS][MAX_SCALING_POINTS];
        for (size_t i = 0; i < data->count; i++) {
            const double size = problem->sizes[i], u = amplitude * pow(size, -omega);
            const double v = background * pow(size, -data->series[series].background);
            const double analytic = fmin(fmax(amplitude, 0.3), 3) / (size * size);
            const double all[TERMS] = {u, u * u, u * u * u / 3, v, v * v / 2, u * v, analytic};
            for (int term = 0; term < TERMS; term++)
                terms[term][i] = all[term];
        }
        for (int term = 0; term < TERMS; term++)
            allow(problem, problem->total, series, terms[term]);
    }
}

struct solution {
    double log_evidence, chi2;
    struct estimate power;
    double response[MAX_ROWS]; /* p is the sum of these times the values */
};

/* Generalised least squares under the covariance `total`, with log A and p left free. Whitening the
 * columns and orthogonalising them in turn leaves p's column last, and then the residuals. */
static bool solve(struct problem *problem, struct solution *out)
{
    const size_t rows = problem->rows, free_count = problem->free_count;
    assert(free_count > 0);
    gsl_matrix_view factor = gsl_matrix_view_array(problem->total, rows, rows);
    if (gsl_linalg_cholesky_decomp1(&factor.matrix) != GSL_SUCCESS)
        return false;
    double columns[MAX_FREE + 1][MAX_ROWS], norms[MAX_FREE + 1], log_determinant = 0, last = 0;
    for (size_t i = 0; i <= free_count; i++) {
        memcpy(columns[i], problem->columns[i], rows * sizeof(double));
        cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, (int)rows,
                    problem->total, (int)rows, columns[i], 1);
        for (size_t j = 0; j < i; j++) {
            last = cblas_ddot((int)rows, columns[i], 1, columns[j], 1) / norms[j];
            cblas_daxpy((int)rows, -last, columns[j], 1, columns[i], 1);
        }
        norms[i] = cblas_ddot((int)rows, columns[i], 1, columns[i], 1);
        log_determinant += i < free_count ? log(norms[i]) : 0;
    }
    for (size_t row = 0; row < rows; row++) {
        log_determinant += 2 * log(problem->total[row * rows + row]);
        out->response[row] = columns[free_count - 1][row] / norms[free_count - 1];
    }
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, (int)rows, problem->total,
                (int)rows, out->response, 1);
    out->chi2 = norms[free_count];
    out->log_evidence = -(out->chi2 + log_determinant) / 2;
    out->power = (struct estimate){last, 1 / sqrt(norms[free_count - 1])};
    return isfinite(out->log_evidence + out->power.value + out->power.error);
}

/* Turns the solutions' evidence, with their priors counted in, into probabilities. */
static void weigh(const struct problem *problem, const struct solution *solutions,
                  const double *omegas, struct corrected_fit *out)
{
    double best = -INFINITY, total = 0, response[MAX_ROWS] = {0}, variance = 0;
    for (size_t i = 0; i < out->count; i++) {
        best = fmax(best, solutions[i].log_evidence);
        out->chi2 = fmin(out->chi2, solutions[i].chi2);
    }
    for (size_t i = 0; i < out->count; i++)
        total += exp(solutions[i].log_evidence - best);
    out->log_evidence = best + log(total);
    for (size_t i = 0; i < out->count; i++) {
        const double probability = exp(solutions[i].log_evidence - out->log_evidence);
        out->hypotheses[i] = (struct hypothesis){probability, solutions[i].power};
        out->slow_share += omegas[i] <= 0.5 ? probability : 0;
        cblas_daxpy((int)problem->rows, probability, solutions[i].response, 1, response, 1);
    }
    for (size_t i = 0; i < problem->rows * problem->rows; i++)
        variance += problem->noise[i] * response[i / problem->rows] * response[i % problem->rows];
    out->statistical_error = sqrt(variance);
}

void corrections_fit(const struct scaling_data *data, struct corrected_fit *out)
{
    _Static_assert(LENGTH(exponents) * AMPLITUDE_STEPS * LENGTH(backgrounds) <= MAX_HYPOTHESES,
                   "raise MAX_HYPOTHESES");
    assert(data->count >= 2 && data->series_count >= 1);
    struct problem *problem = allocate(1, sizeof *problem);
    struct solution *solutions = reallocate(NULL, MAX_HYPOTHESES, sizeof *solutions);
    double omegas[MAX_HYPOTHESES];
    pose(data, problem);
    *out = (struct corrected_fit){.chi2 = INFINITY, .dof = problem->rows - problem->free_count};
    for (size_t i = 0; i < LENGTH(exponents); i++) {
        const double omega = exponents[i].omega;
        for (int step = 0; step < AMPLITUDE_STEPS; step++) {
            const double amplitude = LEAST_AMPLITUDE * pow(10, step / 2.0);
            for (size_t j = 0; j < LENGTH(backgrounds) && amplitude < pow(problem->smallest, omega);
                 j++) {
                assume(problem, omega, amplitude, backgrounds[j]);
                if (!solve(problem, &solutions[out->count]))
                    continue;
                solutions[out->count].log_evidence += log(exponents[i].weight / fmax(amplitude, 1));
                omegas[out->count++] = omega;
            }
        }
    }
    weigh(problem, solutions, omegas, out);
    free(solutions);
    free(problem);
}
