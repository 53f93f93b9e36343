#include "engine/analysis/study/curves/curve_times.h"

#include <stdlib.h>

#include "engine/analysis/statistics/linear_fit.h"
#include "engine/base/memory.h"

/* log tau is taken as a polynomial in x, the distance from the coupling in deviations of the
 * energy. Like the peak of the heat capacity, it changes little while x changes by 1, at any size.
 * So its coefficients, but for the constant, have Gaussian priors about 0 of these widths. */
static const double prior_widths[] = {INFINITY, 0.6, 0.25, 0.07, 0.02};
enum { TERMS = LENGTH(prior_widths) };

/* In x. Beyond it, the terms that the polynomial lacks would matter. */
#define FARTHEST_JOB 3

/* A time whose logarithm is less certain than this rests mostly on the priors. */
#define LARGEST_LOG_TIME_ERROR 0.2

/* Below this confidence level the variance is multiplied by chi2 / dof. That raises no warning, and
 * so takes less evidence than POOR_LEVEL. */
#define WIDENING_LEVEL 0.01

/* Adds the row log tau = sum of c_k x^k, divided by its error. */
static void add_job(struct linear_model *model, double x, struct estimate time)
{
    double *row = model->columns + model->rows++;
    const double weight = time.value / time.error;
    for (size_t k = 0; k < TERMS; k++)
        row[k * model->stride] = weight * pow(x, (double)k);
    row[TERMS * model->stride] = weight * log(time.value);
}

static struct estimate constant_term(const struct linear_model *model)
{
    struct linear_fit fit;
    if (model->rows == 0 || !linear_fit(model, &fit))
        return NO_ESTIMATE;
    struct estimate constant = linear_fit_coefficient(model, &fit, 0, NULL);
    const size_t dof = model->rows - 1;
    if (chi2_level(fit.chi2, dof) < WIDENING_LEVEL)
        constant.error *= sqrt(fit.chi2 / (double)dof);
    return constant;
}

struct estimate curve_time_at(const struct curve *curve, const char *quantity, double coupling)
{
    const double deviation = curve_deviation_at(curve, coupling);
    struct linear_model model = {.terms = TERMS,
                                 .stride = curve->job_count,
                                 .columns =
                                     allocate((TERMS + 1) * curve->job_count, sizeof(double)),
                                 .prior_widths = prior_widths};
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        const double x = (job->coupling - coupling) * deviation;
        struct estimate time;
        if (fabs(x) < FARTHEST_JOB && member_estimate(job->member, quantity, &time) &&
            time.value > 0 && time.error > 0)
            add_job(&model, x, time);
    }
    const struct estimate logarithm = constant_term(&model);
    free(model.columns);
    if (!(logarithm.error < LARGEST_LOG_TIME_ERROR))
        return NO_ESTIMATE;
    return (struct estimate){exp(logarithm.value), exp(logarithm.value) * logarithm.error};
}
