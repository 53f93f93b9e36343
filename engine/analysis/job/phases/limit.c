#include "engine/analysis/job/phases/limit.h"

#include <assert.h>
#include <gsl/gsl_cblas.h>
#include <gsl/gsl_linalg.h>

#include "engine/base/memory.h"

/* In steps of half an e-fold. */
enum { AMPLITUDE_STEPS = 8 };
#define AMPLITUDE_SPREAD 0.7

static const double extra_powers[] = {0, 0.5, 1, 2};
static const double barrier_shares[] = {0, 0.25, 0.5};
static const double smoothnesses[] = {0.6, 1.5}; /* correlation lengths, in log L, ... */
#define SMOOTHER 2.5 /* ... which are so much longer where the envelope is known */

struct envelope {
    double amplitude, power, barrier_share, smoothness, slow_share;
};

/* Generalised least squares for a constant. Returns the logarithm of the evidence. */
static double fit_constant(const struct limit_point *points, size_t count, struct envelope envelope,
                           struct estimate *out)
{
    double sizes[MAX_LIMIT_POINTS], ones[MAX_LIMIT_POINTS], values[MAX_LIMIT_POINTS];
    double covariance[MAX_LIMIT_POINTS * MAX_LIMIT_POINTS];
    for (size_t i = 0; i < count; i++) {
        sizes[i] = pow(points[i].size / points->size, -envelope.power) *
                   exp(-envelope.barrier_share * (points[i].barrier - points->barrier));
        ones[i] = 1;
        values[i] = points[i].estimate.value - points[count - 1].estimate.value;
        for (size_t j = 0; j <= i; j++) {
            const double apart = log(points[i].size / points[j].size) / envelope.smoothness;
            const double slow =
                pow(envelope.slow_share * points->size, 2) / (points[i].size * points[j].size);
            covariance[i * count + j] = covariance[j * count + i] =
                pow(envelope.amplitude, 2) * (sizes[i] * sizes[j] + slow) *
                    exp(-apart * apart / 2) +
                (i == j ? pow(points[i].estimate.error, 2) : 0);
        }
    }
    gsl_matrix_view factor = gsl_matrix_view_array(covariance, count, count);
    if (gsl_linalg_cholesky_decomp1(&factor.matrix) != GSL_SUCCESS)
        return -INFINITY;
    const int n = (int)count;
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, n, covariance, n, ones, 1);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, n, covariance, n, values, 1);
    const double precision = cblas_ddot(n, ones, 1, ones, 1),
                 shift = cblas_ddot(n, ones, 1, values, 1) / precision;
    cblas_daxpy(n, -shift, ones, 1, values, 1);
    double log_evidence = -(cblas_ddot(n, values, 1, values, 1) + log(precision)) / 2;
    for (size_t i = 0; i < count; i++)
        log_evidence -= log(covariance[i * count + i]);
    *out = (struct estimate){points[count - 1].estimate.value + shift, 1 / sqrt(precision)};
    return log_evidence;
}

struct estimate limit_of(const struct limit_point *points, size_t count, struct limit_prior prior)
{
    assert(count <= MAX_LIMIT_POINTS);
    if (count == 0)
        return NO_ESTIMATE;
    const size_t shares = prior.are_mixed_states ? LENGTH(barrier_shares) : 1;
    const size_t powers = prior.are_mixed_states ? LENGTH(extra_powers) : 1;
    const double unit = prior.unit * (prior.are_mixed_states ? exp(-points->barrier / 2) : 1);
    struct hypothesis all[(2 * AMPLITUDE_STEPS + 1) * LENGTH(extra_powers) *
                          LENGTH(barrier_shares) * LENGTH(smoothnesses)];
    size_t used = 0;
    double best = -INFINITY, total = 0;
    for (int step = prior.are_mixed_states ? -AMPLITUDE_STEPS : 0; step <= AMPLITUDE_STEPS;
         step++) {
        for (size_t shape = 0; shape < powers * shares * LENGTH(smoothnesses); shape++) {
            const struct envelope envelope = {
                unit * exp(step / 2.0), prior.power + extra_powers[shape % powers],
                barrier_shares[shape / powers % shares],
                smoothnesses[shape / powers / shares] * (prior.are_mixed_states ? 1 : SMOOTHER),
                prior.slow_share};
            all[used].probability = fit_constant(points, count, envelope, &all[used].estimate) -
                                    pow(step / 2.0 / AMPLITUDE_SPREAD, 2) / 2;
            best = fmax(best, all[used].probability);
            used += isfinite(all[used].probability) != 0;
        }
    }
    for (size_t i = 0; i < used; i++)
        total += all[i].probability = exp(all[i].probability - best);
    for (size_t i = 0; i < used; i++)
        all[i].probability /= total;
    return used > 0 ? mixture_estimate(all, used) : NO_ESTIMATE;
}
