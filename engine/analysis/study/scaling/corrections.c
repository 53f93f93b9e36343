#include "engine/analysis/study/scaling/corrections.h"

#include <assert.h>
#include <gsl/gsl_cblas.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/statistics/linear_fit.h"
#include "engine/base/memory.h"

enum { MAX_ROWS = MAX_SERIES * MAX_SCALING_POINTS, MAX_FREE = MAX_SERIES + 1 };

/* The prior on omega is even in its logarithm, and tapers off where corrections become so slow that
 * no range of sizes could tell them from the power itself. */
static const struct {
    double omega, weight;
} exponents[] = {{0.25, 0.3}, {0.35, 0.5}, {0.5, 1}, {0.7, 1}, {1, 1}, {1.4, 1}, {2, 1}};

/* The width of the amplitude a runs from here upwards in steps of sqrt(10), until the correction at
 * the smallest size would pass 100%. */
#define LEAST_AMPLITUDE 0.01
enum { AMPLITUDE_STEPS = 14 };

static const struct amplitude_prior broad_prior = {1, 1, {0.1, 1}, 1, 0.04, 0.1};
#define UNSEEN_OMEGA 0.35

/* Below this relative error, rounding would spoil the covariance matrix. */
#define LEAST_LOG_ERROR 1e-6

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
            inflation * error * error + more * more + LEAST_LOG_ERROR * LEAST_LOG_ERROR;
    }
    if (data->count > MAX_SCALING_POINTS)
        merge_nearest(data);
}

double scaling_data_largest(const struct scaling_data *data)
{
    double largest = 0;
    for (size_t i = 0; i < data->count; i++)
        largest = fmax(largest, data->points[i].size);
    return largest;
}

/* Row series * count + point stands for one value. */
struct problem {
    const struct scaling_data *data;
    const struct amplitude_prior *prior;
    size_t rows, free_count;
    bool has_power, smooths;
    double sizes[MAX_SCALING_POINTS]; /* in units in which the smallest is at least 2 */
    double smallest, largest;
    double backgrounds[MAX_SERIES][MAX_SCALING_POINTS]; /* L^-background */

    /* All of these have `rows` numbers from one line to the next. */
    double columns[(MAX_FREE + 1) * MAX_ROWS]; /* of each log A, of p, and then the values */
    double noise[MAX_ROWS * MAX_ROWS];
    double fixed[MAX_ROWS * MAX_ROWS]; /* the noise, and the terms that no hypothesis changes */
    double total[MAX_ROWS * MAX_ROWS];
};

/* Lets a series have each of some functions f of the size, with an amplitude of about its unit:
 * C_ij += unit^2 f(L_i) f(L_j). values[i * functions + k] is function k at point i. */
static inline void allow(const struct problem *problem, double *matrix, size_t series,
                         const double *values, size_t functions)
{
    const size_t count = problem->data->count;
    const double unit = problem->data->series[series].unit;
    double *corner = matrix + series * count * (problem->rows + 1);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j <= i; j++) {
            double sum = 0;
            for (size_t k = 0; k < functions; k++)
                sum += values[i * functions + k] * values[j * functions + k];
            corner[i * problem->rows + j] += unit * unit * sum;
        }
    }
}

static void allow_power(const struct problem *problem, double *matrix, size_t series,
                        double amplitude, double power)
{
    double values[MAX_SCALING_POINTS];
    for (size_t i = 0; i < problem->data->count; i++)
        values[i] = amplitude * pow(problem->sizes[i], power);
    allow(problem, matrix, series, values, 1);
}

static void pose(const struct scaling_data *data, struct problem *problem)
{
    const size_t count = data->count, rows = problem->rows = count * data->series_count;
    problem->data = data;
    problem->prior = data->prior ? data->prior : &broad_prior;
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
        problem->backgrounds[series][i] = pow(problem->sizes[i], -data->series[series].background);
        problem->columns[series * rows + row] = 1;
        if (data->series[series].has_power)
            problem->columns[data->series_count * rows + row] =
                data->has_slopes ? point->slope[series]
                                 : log(problem->sizes[i] / problem->smallest);
        problem->columns[problem->free_count * rows + row] =
            point->value[series] - data->points->value[series];
        for (size_t other = 0; other < data->series_count; other++)
            problem->noise[row * rows + other * count + i] = point->covariance[series][other];
    }
    memcpy(problem->fixed, problem->noise, rows * rows * sizeof(double));
    for (size_t series = 0; series < data->series_count; series++) {
        double logs[MAX_SCALING_POINTS];
        for (size_t i = 0; i < count; i++)
            logs[i] = data->series[series].own_power * log(problem->sizes[i] / problem->smallest);
        allow(problem, problem->fixed, series, logs, 1);
        allow_power(problem, problem->fixed, series, problem->prior->unseen_slow, -UNSEEN_OMEGA);
        allow_power(problem, problem->fixed, series,
                    hypot(problem->prior->unseen_fast, data->surface), -1);
        allow_power(problem, problem->fixed, series, data->surface, -2);
        allow_power(problem, problem->fixed, series,
                    data->growth * pow(problem->largest, -data->growth_power), data->growth_power);
    }
}

/* The terms of log(1 + u + v) for a correction u = amplitude L^-omega and a background v, each with
 * its own amplitude. `falls` holds L^-omega. */
static void assume(struct problem *problem, const double *falls, double amplitude,
                   double background)
{
    enum { TERMS = 7 };
    const struct scaling_data *data = problem->data;
    const double analytic = fmin(fmax(amplitude, 0.3), 3);
    memcpy(problem->total, problem->fixed, problem->rows * problem->rows * sizeof(double));
    for (size_t series = 0; series < data->series_count; series++) {
        double terms[MAX_SCALING_POINTS * TERMS];
        for (size_t i = 0; i < data->count; i++) {
            const double u = amplitude * falls[i], v = background * problem->backgrounds[series][i],
                         w = analytic / pow(problem->sizes[i], 2);
            const double own[TERMS] = {u, u * u, u * u * u / 3, v, v * v / 2, u * v, w};
            memcpy(terms + i * TERMS, own, sizeof own);
        }
        allow(problem, problem->total, series, terms, TERMS);
    }
}

struct solution {
    double omega;
    double response[MAX_ROWS]; /* p is the sum of these times the values */
    double weights[MAX_ROWS];  /* see linear_fit_weights; filled only for smoothing */
};

/* Fits log A and p, with flat priors, under the covariance `total`. If that succeeds it adds a
 * hypothesis, which has log(prior * evidence) in place of its probability. */
static void solve(struct problem *problem, double prior, struct solution *solution,
                  struct corrected_fit *out)
{
    const size_t rows = problem->rows, terms = problem->free_count;
    double columns[LENGTH(problem->columns)];
    memcpy(columns, problem->columns, (terms + 1) * rows * sizeof *columns);
    const struct linear_model model = {rows, terms, rows, problem->total, .columns = columns};
    struct linear_fit fit;
    if (!linear_fit(&model, &fit))
        return;
    if (problem->smooths)
        linear_fit_weights(&model, solution->weights);
    out->chi2 = fmin(out->chi2, fit.chi2);
    out->hypotheses[out->count++] = (struct hypothesis){
        fit.log_evidence + log(prior),
        problem->has_power ? linear_fit_coefficient(&model, &fit, terms - 1, solution->response)
                           : NO_ESTIMATE};
}

/* With the mean response r, the statistical error is sqrt(r' noise r). */
static void average(const struct problem *problem, const struct solution *solutions,
                    struct corrected_fit *out)
{
    const size_t rows = problem->rows;
    double response[MAX_ROWS] = {0}, variance = 0;
    out->log_evidence = mixture_normalise(out->hypotheses, out->count);
    for (size_t i = 0; i < out->count; i++) {
        const double probability = out->hypotheses[i].probability;
        out->slow_share += solutions[i].omega <= SLOW_OMEGA ? probability : 0;
        if (problem->has_power)
            cblas_daxpy((int)rows, probability, solutions[i].response, 1, response, 1);
    }
    for (size_t i = 0; i < rows; i++)
        variance += response[i] * cblas_ddot((int)rows, problem->noise + i * rows, 1, response, 1);
    out->statistical_error = problem->has_power ? sqrt(variance) : NAN;
}

/* Returns the solution under each hypothesis, which the caller frees. */
static struct solution *fit_all(const struct scaling_data *data, bool smooths,
                                struct corrected_fit *out)
{
    _Static_assert(LENGTH(exponents) * AMPLITUDE_STEPS * LENGTH(broad_prior.backgrounds) <=
                       MAX_HYPOTHESES,
                   "raise MAX_HYPOTHESES");
    assert(data->count >= 2 && data->series_count >= 1);
    struct problem *problem = allocate(1, sizeof *problem);
    struct solution *solutions = reallocate(NULL, MAX_HYPOTHESES, sizeof *solutions);
    pose(data, problem);
    problem->smooths = smooths;
    const struct amplitude_prior *prior = problem->prior;
    *out = (struct corrected_fit){.chi2 = INFINITY, .dof = problem->rows - problem->free_count};
    for (size_t i = 0; i < LENGTH(exponents); i++) {
        const double omega = exponents[i].omega, largest_amplitude = pow(problem->smallest, omega);
        double falls[MAX_SCALING_POINTS] = {0};
        for (size_t point = 0; point < data->count; point++)
            falls[point] = pow(problem->sizes[point], -omega);
        for (int step = 0; step < AMPLITUDE_STEPS; step++) {
            const double amplitude = LEAST_AMPLITUDE * pow(10, step / 2.0);
            const double weight =
                exponents[i].weight / pow(fmax(amplitude / prior->usual, 1), prior->fall);
            for (size_t j = 0; j < LENGTH(prior->backgrounds) && amplitude < largest_amplitude;
                 j++) {
                struct solution *solution = &solutions[out->count];
                solution->omega = omega;
                assume(problem, falls, amplitude, prior->backgrounds[j]);
                solve(problem, weight * (j > 0 ? prior->odds : 1), solution, out);
            }
        }
    }
    average(problem, solutions, out);
    free(problem);
    return solutions;
}

void corrections_fit(const struct scaling_data *data, struct corrected_fit *out)
{
    free(fit_all(data, false, out));
}

/* Under one hypothesis, the noise in the values has the posterior mean N C^-1 (y - X c). */
void corrections_smooth(struct scaling_data *data)
{
    struct corrected_fit *fit = allocate(1, sizeof *fit);
    struct solution *solutions = fit_all(data, true, fit);
    for (size_t h = 0; h < fit->count; h++)
        for (size_t i = 0; i < data->count; i++)
            for (size_t a = 0; a < data->series_count; a++)
                for (size_t b = 0; b < data->series_count; b++)
                    data->points[i].value[a] -= fit->hypotheses[h].probability *
                                                data->points[i].covariance[a][b] *
                                                solutions[h].weights[b * data->count + i];
    free(solutions);
    free(fit);
}
