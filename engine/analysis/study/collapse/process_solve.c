/* The linear algebra of process.h. */
#include <gsl/gsl_linalg.h>
#include <string.h>

#include "engine/analysis/study/collapse/process_state.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"

static void divide_by_factor(const struct gaussian_process *process, enum CBLAS_TRANSPOSE transpose,
                             double *vector)
{
    cblas_dtrsv(CblasRowMajor, CblasLower, transpose, CblasNonUnit, (int)process->count,
                *process->factor, MAX_BINS, vector, 1);
}

static bool factorise(struct gaussian_process *process, struct correction_prior prior)
{
    process_allow(process, prior);
    gsl_matrix_view view =
        gsl_matrix_view_array_with_tda(*process->factor, process->count, process->count, MAX_BINS);
    return gsl_linalg_cholesky_decomp1(&view.matrix) == GSL_SUCCESS;
}

/* Generalised least squares, with each step's weak prior counted in. */
bool process_solve(struct gaussian_process *process, struct correction_prior prior,
                   struct process_solution *out)
{
    enum { N = COLLAPSE_PARAMETERS };
    const int count = (int)process->count;
    if (!abandon_check(&(struct error){0}) || !factorise(process, prior))
        return false;
    *out = (struct process_solution){0};
    double *residuals = out->heights, normal[N][N], values[MAX_BINS];
    for (int i = 0; i < count; i++) {
        values[i] = process->rows[i].mean.z - process->mean;
        out->log_evidence -= log(process->factor[i][i]);
    }
    divide_by_factor(process, CblasNoTrans, values);
    memcpy(residuals, values, process->count * sizeof *values);
    memcpy(process->whitened, process->columns, sizeof process->whitened);
    for (int k = 0; k < N; k++) {
        divide_by_factor(process, CblasNoTrans, process->whitened[k]);
        for (int l = 0; l <= k; l++)
            normal[k][l] =
                (k == l) + cblas_ddot(count, process->whitened[k], 1, process->whitened[l], 1);
    }
    gsl_matrix_view view = gsl_matrix_view_array(*normal, N, N);
    if (gsl_linalg_cholesky_decomp1(&view.matrix) != GSL_SUCCESS)
        return false;
    for (int k = 0; k < N; k++)
        out->log_evidence -= log(normal[k][k]);
    gsl_linalg_cholesky_invert(&view.matrix);
    for (int k = 0; k < N; k++) {
        double *response = out->responses[k];
        for (int l = 0; l < N; l++)
            cblas_daxpy(count, normal[k][l], process->whitened[l], 1, response, 1);
        const double step = cblas_ddot(count, response, 1, values, 1);
        cblas_daxpy(count, -step, process->whitened[k], 1, residuals, 1);
        out->steps[k] =
            (struct estimate){step * process->units[k], sqrt(normal[k][k]) * process->units[k]};
        divide_by_factor(process, CblasTrans, response);
        cblas_dscal(count, process->units[k], response, 1);
    }
    out->log_evidence -= cblas_ddot(count, residuals, 1, values, 1) / 2;
    divide_by_factor(process, CblasTrans, out->heights);
    for (int i = 0; i < count; i++)
        out->background +=
            out->heights[i] * process->rows[i].background * process->background_share;
    return isfinite(out->log_evidence);
}

/* With the noise N and the whole covariance K, the residuals are N K^-1 z, and the degrees of
 * freedom are the trace of N K^-1, less what the parameters take of it. */
struct process_quality process_quality(struct gaussian_process *process,
                                       const struct process_solution *solution)
{
    const size_t count = process->count;
    struct process_quality quality = {0};
    double furthest = 0;
    gsl_matrix_view view = gsl_matrix_view_array_with_tda(*process->factor, count, count, MAX_BINS);
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
        divide_by_factor(process, CblasTrans, process->whitened[k]);
    gsl_linalg_cholesky_invert(&view.matrix);
    for (size_t i = 0; i < count; i++) {
        const struct process_row *row = &process->rows[i];
        if (!has_resamples(row->curve) && !process->trust.is_shared) {
            quality.chi2 += row->mean.chi2;
            quality.dof += row->mean.dof;
        }
        const double apart = pow(solution->heights[i], 2) / process->factor[i][i];
        if (apart > furthest) {
            furthest = apart;
            quality.worst = i;
        }
        for (size_t j = 0; j < count; j++) {
            const double covariance =
                process->noise[MAX(i, j)][MIN(i, j)] + (i == j ? process->padding[i] : 0);
            double inverse = process->factor[i][j];
            for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
                if (process->units[k] > 0)
                    inverse -=
                        process->whitened[k][i] * solution->responses[k][j] / process->units[k];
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
