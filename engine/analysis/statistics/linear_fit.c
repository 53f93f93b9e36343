#include "engine/analysis/statistics/linear_fit.h"

#include <assert.h>
#include <gsl/gsl_linalg.h>
#include <string.h>

static double *column_of(const struct linear_model *model, size_t k)
{
    return model->columns + k * model->stride;
}

static gsl_matrix_view square_of(double *matrix, size_t size, size_t stride)
{
    return gsl_matrix_view_array_with_tda(matrix, size, size, stride);
}

/* Replaces a matrix by its Cholesky factor, and adds the logarithm of its determinant. */
static bool factorise(double *matrix, size_t size, size_t stride, double *log_determinant)
{
    gsl_matrix_view view = square_of(matrix, size, stride);
    if (gsl_linalg_cholesky_decomp1(&view.matrix) != GSL_SUCCESS)
        return false;
    for (size_t i = 0; i < size; i++)
        *log_determinant += 2 * log(matrix[i * stride + i]);
    return true;
}

/* v becomes L^-1 v, or L'^-1 v. */
static void divide_by_factor(const struct linear_model *model, enum CBLAS_TRANSPOSE transpose,
                             double *v)
{
    if (model->covariance)
        cblas_dtrsv(CblasRowMajor, CblasLower, transpose, CblasNonUnit, (int)model->rows,
                    model->covariance, (int)model->stride, v, 1);
}

/* v becomes A^-1 v. */
static void solve_normal(const struct linear_fit *fit, size_t terms, double *v)
{
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, (int)terms, *fit->factor,
                MAX_LINEAR_TERMS, v, 1);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, (int)terms, *fit->factor,
                MAX_LINEAR_TERMS, v, 1);
}

static double prior_width(const struct linear_model *model, size_t k)
{
    return model->prior_widths ? model->prior_widths[k] : INFINITY;
}

bool linear_fit(const struct linear_model *model, struct linear_fit *out)
{
    const size_t terms = model->terms;
    const int rows = (int)model->rows;
    assert(rows > 0 && model->rows <= model->stride && terms > 0 && terms <= MAX_LINEAR_TERMS);
    double *y = column_of(model, terms), log_determinants = 0;
    if (model->covariance &&
        !factorise(model->covariance, model->rows, model->stride, &log_determinants))
        return false;
    divide_by_factor(model, CblasNoTrans, y);
    for (size_t k = 0; k < terms; k++) {
        double *x = column_of(model, k);
        divide_by_factor(model, CblasNoTrans, x);
        for (size_t l = 0; l <= k; l++)
            out->factor[k][l] = cblas_ddot(rows, x, 1, column_of(model, l), 1);
        out->factor[k][k] += 1 / pow(prior_width(model, k), 2);
        out->coefficients[k] = cblas_ddot(rows, x, 1, y, 1);
    }
    if (!factorise(*out->factor, terms, MAX_LINEAR_TERMS, &log_determinants))
        return false;
    solve_normal(out, terms, out->coefficients);

    /* From the residuals: y' C^-1 y - c' A c would lose chi2 in rounding if y is precise. */
    out->chi2 = 0;
    for (size_t k = 0; k < terms; k++) {
        const double width = prior_width(model, k);
        cblas_daxpy(rows, -out->coefficients[k], column_of(model, k), 1, y, 1);
        if (isfinite(width)) {
            out->chi2 += pow(out->coefficients[k] / width, 2);
            log_determinants += 2 * log(width);
        }
    }
    out->chi2 += cblas_ddot(rows, y, 1, y, 1);
    out->log_evidence = -(out->chi2 + log_determinants) / 2;
    return isfinite(out->log_evidence);
}

struct estimate linear_fit_coefficient(const struct linear_model *model,
                                       const struct linear_fit *fit, size_t k, double *response)
{
    assert(k < model->terms);
    double covariances[MAX_LINEAR_TERMS] = {0}; /* of c_k with each coefficient */
    covariances[k] = 1;
    solve_normal(fit, model->terms, covariances);
    if (response) {
        cblas_dgemv(CblasRowMajor, CblasTrans, (int)model->terms, (int)model->rows, 1,
                    model->columns, (int)model->stride, covariances, 1, 0, response, 1);
        divide_by_factor(model, CblasTrans, response);
    }
    return (struct estimate){fit->coefficients[k], sqrt(covariances[k])};
}

void linear_fit_weights(const struct linear_model *model, double *weights)
{
    memcpy(weights, column_of(model, model->terms), model->rows * sizeof *weights);
    divide_by_factor(model, CblasTrans, weights);
}

void linear_fit_invert(const struct linear_model *model)
{
    assert(model->covariance);
    for (size_t k = 0; k < model->terms; k++)
        divide_by_factor(model, CblasTrans, column_of(model, k));
    gsl_matrix_view view = square_of(model->covariance, model->rows, model->stride);
    gsl_linalg_cholesky_invert(&view.matrix);
}
