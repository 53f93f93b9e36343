#include "engine/analysis/study/curves/curve_times.h"

#include <gsl/gsl_linalg.h>

#include "engine/base/memory.h"

/* log tau is taken as a polynomial in x, the distance from the coupling in deviations of the
 * energy. Like the peak of the heat capacity, it changes little while x changes by 1, at any size.
 * So its coefficients, but for the constant, have Gaussian priors about 0 of these widths. */
static const double prior_widths[] = {INFINITY, 0.6, 0.25, 0.07, 0.02};
enum { TERMS = LENGTH(prior_widths) };

#define FARTHEST_JOB 3
#define LARGEST_RELATIVE_ERROR 0.2

/* The sums of a weighted least-squares fit. */
struct normal_equations {
    double matrix[TERMS][TERMS], right[TERMS], squares;
    size_t count;
};

static void add_job(struct normal_equations *sums, double x, struct estimate time)
{
    const double y = log(time.value), weight = pow(time.value / time.error, 2);
    for (int i = 0; i < TERMS; i++) {
        sums->right[i] += weight * pow(x, i) * y;
        for (int j = 0; j < TERMS; j++)
            sums->matrix[i][j] += weight * pow(x, i + j);
    }
    sums->squares += weight * y * y;
    sums->count++;
}

/* The constant term. Its error is widened if the polynomial fits poorly. */
static struct estimate solve(struct normal_equations *sums)
{
    for (int i = 0; i < TERMS; i++)
        sums->matrix[i][i] += pow(prior_widths[i], -2);
    gsl_matrix_view covariance = gsl_matrix_view_array(&sums->matrix[0][0], TERMS, TERMS);
    if (gsl_linalg_cholesky_decomp1(&covariance.matrix) != GSL_SUCCESS ||
        gsl_linalg_cholesky_invert(&covariance.matrix) != GSL_SUCCESS)
        return NO_ESTIMATE;
    double coefficients[TERMS] = {0}, chi2 = sums->squares;
    for (int i = 0; i < TERMS; i++) {
        for (int j = 0; j < TERMS; j++)
            coefficients[i] += sums->matrix[i][j] * sums->right[j];
        chi2 -= coefficients[i] * sums->right[i];
    }
    const size_t dof = sums->count - 1;
    const double widening = chi2_level(chi2, dof) < 0.01 ? chi2 / (double)dof : 1;
    return (struct estimate){coefficients[0], sqrt(sums->matrix[0][0] * widening)};
}

struct estimate curve_time_at(const struct curve *curve, const char *quantity, double coupling)
{
    const double deviation = curve_deviation_at(curve, coupling);
    struct normal_equations sums = {0};
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        const double x = (job->coupling - coupling) * deviation;
        struct estimate time;
        if (fabs(x) < FARTHEST_JOB && member_estimate(job->member, quantity, &time) &&
            time.value > 0 && time.error > 0)
            add_job(&sums, x, time);
    }
    const struct estimate logarithm = sums.count > 0 ? solve(&sums) : NO_ESTIMATE;
    if (!(logarithm.error < LARGEST_RELATIVE_ERROR))
        return NO_ESTIMATE;
    return (struct estimate){exp(logarithm.value), exp(logarithm.value) * logarithm.error};
}
