#include "engine/analysis/statistics/series/tau_exp.h"

#include <gsl/gsl_linalg.h>

#include "engine/analysis/statistics/linear_fit.h"
#include "engine/analysis/statistics/series/bartlett.h"

enum { UNDAMPED_ITERATIONS = 10, MAX_ITERATIONS = 60 };

/* The iteration ends once tau and the amplitude together change by less than this share. */
#define SETTLED_CHANGE 1e-6

/* A smaller reciprocal condition number leaves under two digits of a solution. */
#define MIN_CONDITION 1e-14

const char *const tau_exp_statuses[TAU_EXP_STATUS_COUNT] = {"converged", "no_convergence",
                                                            "singular", "rho_not_positive"};

/* log rho = intercept + slope * t */
struct line {
    double intercept, chi2;
    struct estimate slope;
};

static size_t lag_of(const struct tau_exp_fit *fit, size_t index)
{
    return fit->t_min + index * fit->stride;
}

/* log rho, to first order about the assumed rho: the order to which its covariance is known. The
 * logarithm itself stretches the noise where the tail dips, which fails good fits. */
static double linear_log(double measured, double assumed)
{
    return log(assumed) + measured / assumed - 1;
}

/* `factor` is as linear_fit leaves it. */
static bool is_well_conditioned(const gsl_matrix *factor)
{
    double work[3 * TAU_EXP_MAX_LAGS], condition = 0;
    gsl_vector_view view = gsl_vector_view_array(work, 3 * factor->size1);
    return gsl_linalg_cholesky_rcond(factor, &condition, &view.vector) == GSL_SUCCESS &&
           condition > MIN_CONDITION;
}

/* Returns false if the covariance cannot be inverted. */
static bool fit_line(const struct bartlett *bartlett, const struct tau_exp_fit *fit,
                     const double *rho, struct line *line)
{
    enum { INTERCEPT, SLOPE, TERMS };
    const size_t count = fit->dof + 2;
    assert(count <= TAU_EXP_MAX_LAGS);
    gsl_matrix *matrix = must(gsl_matrix_alloc(count, count));
    double columns[(TERMS + 1) * TAU_EXP_MAX_LAGS];
    for (size_t i = 0; i < count; i++) {
        const size_t r = lag_of(fit, i);
        columns[INTERCEPT * count + i] = 1;
        columns[SLOPE * count + i] = (double)r;
        columns[TERMS * count + i] = linear_log(rho[r], bartlett->rho[r]);
        for (size_t j = 0; j <= i; j++) {
            const size_t s = lag_of(fit, j);
            gsl_matrix_set(matrix, i, j,
                           bartlett_covariance(bartlett, r, s) /
                               (bartlett->rho[r] * bartlett->rho[s]));
        }
    }
    const struct linear_model model = {count, TERMS, count, matrix->data, .columns = columns};
    struct linear_fit solution;
    const bool regular = linear_fit(&model, &solution) && is_well_conditioned(matrix);
    if (regular) {
        line->intercept = solution.coefficients[INTERCEPT];
        line->slope = linear_fit_coefficient(&model, &solution, SLOPE, NULL);
        line->chi2 = solution.chi2;
    }
    gsl_matrix_free(matrix);
    return regular;
}

/* Sets the fit's status, and its results if it converges. Returns false if memory runs out. */
static bool iterate(struct bartlett *bartlett, struct tau_exp_fit *fit, const double *rho,
                    double sample_count, double tau_int)
{
    for (size_t i = 0; i < fit->dof + 2; i++) {
        if (!(rho[lag_of(fit, i)] > 0)) {
            fit->status = TAU_EXP_NOT_POSITIVE;
            return true;
        }
    }
    /* Start from the pure exponential with this tau_int. The paper's (B.6) has 1 / tau for it. */
    struct rho_ansatz ansatz = {rho, 0, 1, 1 / log((2 * tau_int + 1) / (2 * tau_int - 1))};
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        struct line line;
        if (!bartlett_assume(bartlett, &ansatz, fit->t_max, sample_count))
            return false;
        if (!fit_line(bartlett, fit, rho, &line)) {
            fit->status = TAU_EXP_SINGULAR;
            break;
        }
        double tau = -1 / line.slope.value, amplitude = exp(line.intercept);
        if (!(tau > 0 && tau < 4 * (double)fit->t_max))
            break;
        if (fabs(tau / ansatz.tau - 1) + fabs(amplitude / ansatz.amplitude - 1) < SETTLED_CHANGE) {
            fit->tau = (struct estimate){tau, tau * tau * line.slope.error};
            fit->amplitude = amplitude;
            fit->chi2 = line.chi2;
            fit->level = chi2_level(line.chi2, fit->dof);
            fit->status = TAU_EXP_CONVERGED;
            break;
        }
        /* Half steps lead to the same fixed point, and break the cycles that the paper met. */
        double step = iteration < UNDAMPED_ITERATIONS ? 1 : 0.5;
        ansatz.t_min = fit->t_min;
        ansatz.tau += step * (tau - ansatz.tau);
        ansatz.amplitude += step * (amplitude - ansatz.amplitude);
    }
    return true;
}

static void list_intervals(double tau_int, struct tau_exp *out)
{
    static const double starts[] = {0, 0.5, 1, 1.5, 2}, ends[] = {TAU_EXP_REACH, 3};
    size_t last_end = 0;
    for (size_t i = 0; i < LENGTH(ends); i++) {
        size_t t_max = (size_t)lround(ends[i] * tau_int), last_start = 0;
        for (size_t j = 0; j < LENGTH(starts) && t_max != last_end; j++) {
            size_t t_min = MAX((size_t)lround(starts[j] * tau_int), 1);
            if (t_min == last_start || t_min + 2 > t_max)
                continue;
            assert(out->count < TAU_EXP_MAX_FITS);
            size_t stride = (t_max - t_min) / TAU_EXP_MAX_LAGS + 1;
            out->fits[out->count++] =
                (struct tau_exp_fit){t_min,       t_max, stride, TAU_EXP_NO_CONVERGENCE,
                                     NO_ESTIMATE, NAN,   NAN,    (t_max - t_min) / stride - 1,
                                     NAN};
            last_start = t_min;
        }
        last_end = t_max;
    }
}

bool tau_exp_scan(const double *rho, uint64_t sample_count, double tau_int, struct tau_exp *out)
{
    if (!(tau_int > 0.5))
        return true;
    list_intervals(tau_int, out);
    struct bartlett bartlett = {0};
    bool ok = true;
    for (struct tau_exp_fit *fit = out->fits; ok && fit < out->fits + out->count; fit++)
        ok = iterate(&bartlett, fit, rho, (double)sample_count, tau_int);
    bartlett_release(&bartlett);
    if (!ok)
        out->count = 0;
    return ok;
}
