/* The one Bayesian linear fit: y = X c + e, where e is Gaussian with the covariance C, and each
 * coefficient c_k has a flat prior, or a Gaussian one about 0 of the width w_k. Then
 *
 *   A    = X' C^-1 X + diag(1 / w^2)            the inverse of the covariance of c,
 *   c    = A^-1 X' C^-1 y,
 *   chi2 = (y - X c)' C^-1 (y - X c) + sum of (c_k / w_k)^2.
 *
 * A term f whose coefficient is of no interest can instead be added to C, as w^2 f f'. That
 * changes neither the other coefficients, nor chi2, nor the evidence.
 *
 * It works in the caller's arrays, and allocates nothing. */
#pragma once

#include <stdbool.h>

#include "engine/analysis/statistics/estimate.h"

enum { MAX_LINEAR_TERMS = 5 };

struct linear_model {
    size_t rows, terms;
    size_t stride; /* from each row of `covariance`, and each of `columns`, to the next */

    /* The lower half of C. NULL if the rows are independent, and have been divided by their errors.
     * The fit leaves its factor L here, where C = L L', as gsl_linalg_cholesky_decomp1 does. */
    double *covariance;

    /* The columns of X, and then y. The fit leaves L^-1 X, and L^-1 (y - X c). */
    double *columns;

    const double *prior_widths; /* INFINITY for a flat prior, or NULL if all are flat */
};

struct linear_fit {
    double coefficients[MAX_LINEAR_TERMS];
    double factor[MAX_LINEAR_TERMS][MAX_LINEAR_TERMS]; /* the Cholesky factor of A */
    double chi2;

    /* -(chi2 + log det C + log det A + sum of log w_k^2) / 2, where flat priors are left out of the
     * sum. It compares models that have the same values and the same flat terms. */
    double log_evidence;
};

/* Returns false if C or A is not positive definite, or a number is not finite. The functions below
 * take a model and its fit after this has succeeded. */
bool linear_fit(const struct linear_model *model, struct linear_fit *out);

/* c_k, with the error sqrt((A^-1)_kk). Unless `response` is NULL, it is filled with dc_k / dy_i for
 * each row, which is C^-1 X A^-1 e_k. */
struct estimate linear_fit_coefficient(const struct linear_model *model,
                                       const struct linear_fit *fit, size_t k, double *response);

/* Fills C^-1 (y - X c). The posterior mean of a part K of C is K times these. */
void linear_fit_weights(const struct linear_model *model, double *weights);

/* Leaves all of C^-1 in `covariance`, which must not be NULL, and C^-1 X in `columns`. Nothing more
 * can be asked afterwards. */
void linear_fit_invert(const struct linear_model *model);
