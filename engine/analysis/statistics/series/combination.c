#include "engine/analysis/statistics/series/combination.h"

#include <assert.h>
#include <gsl/gsl_eigen.h>
#include <math.h>
#include <stdlib.h>

#include "engine/base/memory.h"

/* An error in the weights moves the decay time only in second order, so this many pairs from each
 * fold are enough for any run. */
enum { MOST_PAIRS = 1 << 16 };

/* A column counts as constant if its variance is a smaller share of its mean square. */
#define LEAST_VARIANCE 1e-9

/* Sums over pairs of rows x and y that lie one lag apart. Of the matrices, only the lower triangles
 * are kept. */
struct pair_sums {
    double count;
    double sum[MAX_TERMS];              /* x + y */
    double plus[MAX_TERMS][MAX_TERMS];  /* (x + y)(x + y)' */
    double minus[MAX_TERMS][MAX_TERMS]; /* (x - y)(x - y)' */
};

/* It takes every lag-th row, since those in between tell little more. */
struct pairing {
    size_t terms, lag;
    struct pair_sums *sums;
    bool has_previous;
    double previous[MAX_TERMS];
};

static void add_pair(struct pair_sums *sums, size_t terms, const double *plus, const double *minus)
{
    sums->count++;
    for (size_t i = 0; i < terms; i++) {
        sums->sum[i] += plus[i];
        for (size_t j = 0; j <= i; j++) {
            sums->plus[i][j] += plus[i] * plus[j];
            sums->minus[i][j] += minus[i] * minus[j];
        }
    }
}

static void add_pairs(void *context, const struct segment *segment)
{
    struct pairing *pairing = context;
    const size_t lag = pairing->lag;
    pairing->has_previous &= segment->start > 0;
    for (size_t row = (lag - segment->start % lag) % lag; row < segment->count; row += lag) {
        double plus[MAX_TERMS], minus[MAX_TERMS];
        for (size_t i = 0; i < pairing->terms; i++) {
            const double value = segment->columns[i][row];
            plus[i] = value + pairing->previous[i];
            minus[i] = value - pairing->previous[i];
            pairing->previous[i] = value;
        }
        if (pairing->has_previous)
            add_pair(pairing->sums, pairing->terms, plus, minus);
        pairing->has_previous = true;
    }
}

/* The means, C(0) and C(lag). */
struct covariances {
    size_t terms;
    double pairs;
    double mean[MAX_TERMS];
    double equal[MAX_TERMS][MAX_TERMS], lagged[MAX_TERMS][MAX_TERMS];
};

/* `left_out` is a fold, or FOLDS for none. */
static void covariances_without(const struct pair_sums *folds, size_t terms, size_t left_out,
                                struct covariances *out)
{
    *out = (struct covariances){.terms = terms};
    for (size_t fold = 0; fold < FOLDS; fold++)
        out->pairs += fold == left_out ? 0 : folds[fold].count;
    for (size_t i = 0; i < terms; i++) {
        for (size_t fold = 0; fold < FOLDS; fold++)
            out->mean[i] += fold == left_out ? 0 : folds[fold].sum[i] / (2 * out->pairs);
        for (size_t j = 0; j <= i; j++) {
            double plus = 0, minus = 0;
            for (size_t fold = 0; fold < FOLDS; fold++) {
                plus += fold == left_out ? 0 : folds[fold].plus[i][j];
                minus += fold == left_out ? 0 : folds[fold].minus[i][j];
            }
            const double means = out->mean[i] * out->mean[j];
            out->equal[i][j] = out->equal[j][i] = (plus + minus) / (4 * out->pairs) - means;
            out->lagged[i][j] = out->lagged[j][i] = (plus - minus) / (4 * out->pairs) - means;
        }
    }
}

/* The inverse of a column's deviation, or 0 if it is constant. */
static double scale_of(const struct covariances *c, size_t i)
{
    return c->equal[i][i] > LEAST_VARIANCE * c->mean[i] * c->mean[i] ? 1 / sqrt(c->equal[i][i]) : 0;
}

/* Returns the largest lambda, or NAN. A ridge on the diagonal of C(0) stands for white noise on
 * each column, of the size that the pairs cannot resolve. It makes every direction in which the
 * columns hardly vary, such as a linear dependence, look fast. */
static double solve(const struct covariances *c, gsl_eigen_gensymmv_workspace *workspace,
                    double *weights)
{
    const size_t n = c->terms;
    double a[MAX_TERMS * MAX_TERMS], b[MAX_TERMS * MAX_TERMS], v[MAX_TERMS * MAX_TERMS];
    double lambdas[MAX_TERMS], scales[MAX_TERMS];
    if (c->pairs == 0)
        return NAN;
    for (size_t i = 0; i < n; i++)
        scales[i] = scale_of(c, i);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            a[i * n + j] = c->lagged[i][j] * scales[i] * scales[j];
            b[i * n + j] = i == j ? 1 + 1 / c->pairs : c->equal[i][j] * scales[i] * scales[j];
        }
    }
    gsl_matrix_view lagged = gsl_matrix_view_array(a, n, n), equal = gsl_matrix_view_array(b, n, n),
                    vectors = gsl_matrix_view_array(v, n, n);
    gsl_vector_view values = gsl_vector_view_array(lambdas, n);
    if (gsl_eigen_gensymmv(&lagged.matrix, &equal.matrix, &values.vector, &vectors.matrix,
                           workspace) != GSL_SUCCESS)
        return NAN;
    const size_t best = gsl_vector_max_index(&values.vector);
    for (size_t i = 0; i < n; i++)
        weights[i] = v[i * n + best] * scales[i];
    return lambdas[best];
}

static double covariance_with(const struct covariances *c, const double *weights, size_t column)
{
    double sum = 0;
    for (size_t i = 0; i < c->terms; i++)
        sum += weights[i] * c->equal[column][i];
    return sum;
}

static void standardise(const struct covariances *whole, struct combination *combination)
{
    double variance = 0;
    for (size_t i = 0; i < whole->terms; i++)
        variance += combination->weights[i] * covariance_with(whole, combination->weights, i);
    for (size_t i = 0; i < whole->terms && variance > 0; i++) {
        combination->weights[i] /= sqrt(variance);
        combination->mean += combination->weights[i] * whole->mean[i];
    }
}

/* The sign is such that the column that follows the combination most closely rises with it. */
static void describe(const struct covariances *whole, const double *weights, struct slowest *out)
{
    double closest = 0;
    for (size_t i = 0; i < whole->terms; i++) {
        out->correlations[i] = covariance_with(whole, weights, i) * scale_of(whole, i);
        closest = fabs(out->correlations[i]) > fabs(closest) ? out->correlations[i] : closest;
    }
    for (size_t i = 0; i < whole->terms; i++) {
        const double scale = copysign(scale_of(whole, i), closest);
        out->shares[i] = scale == 0 ? 0 : weights[i] / scale;
        out->correlations[i] *= copysign(1, closest);
    }
}

static void choose(const struct pair_sums *folds, size_t terms, size_t lag, struct slowest *out)
{
    gsl_eigen_gensymmv_workspace *workspace = must(gsl_eigen_gensymmv_alloc(terms));
    struct covariances whole, rest;
    struct combination best = {0};
    covariances_without(folds, terms, FOLDS, &whole);
    const double lambda = solve(&whole, workspace, best.weights);
    if (lambda > 0) {
        out->rough_tau = lambda < 1 ? -(double)lag / log(lambda) : INFINITY;
        standardise(&whole, &best);
        describe(&whole, best.weights, out);
        /* A fold without which nothing can be solved keeps weights of 0, and adds to no sum. */
        for (size_t fold = 0; fold < FOLDS; fold++) {
            covariances_without(folds, terms, fold, &rest);
            solve(&rest, workspace, out->without[fold].weights);
            standardise(&whole, &out->without[fold]);
        }
    }
    gsl_eigen_gensymmv_free(workspace);
}

struct fold_work {
    const struct series *series;
    const struct bins *bins;
    const size_t *starts;
    size_t lag;
    struct pair_sums *folds;
};

static bool sum_fold(void *context, size_t fold, struct error *error)
{
    const struct fold_work *work = context;
    size_t end = work->starts[fold];
    for (uint64_t rows = 0; end < work->starts[fold + 1] && rows < MOST_PAIRS * (uint64_t)work->lag;
         end++)
        rows += work->bins->items[end].count;
    struct pairing pairing = {work->series->column_count, work->lag, .sums = &work->folds[fold]};
    return bins_walk(work->series, work->bins, work->starts[fold], end, add_pairs, &pairing, error);
}

bool slowest_find(const struct series *series, const struct bins *bins,
                  const size_t starts[FOLDS + 1], size_t lag, struct slowest *out,
                  struct error *error)
{
    assert(series->column_count > 0 && series->column_count <= MAX_TERMS && lag > 0);
    *out = (struct slowest){.rough_tau = NAN};
    struct pair_sums *folds = allocate(FOLDS, sizeof *folds);
    struct fold_work work = {series, bins, starts, lag, folds};
    const bool ok = series_share(series, FOLDS, sum_fold, &work, error);
    if (ok)
        choose(folds, series->column_count, lag, out);
    free(folds);
    return ok;
}
