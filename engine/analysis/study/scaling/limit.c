#include "engine/analysis/study/scaling/limit.h"

#include <assert.h>

#include "engine/analysis/statistics/linear_fit.h"
#include "engine/analysis/statistics/posterior.h"
#include "engine/base/memory.h"

/* The amplitude is tried in steps of half an e-fold. The prior on its logarithm is a Gaussian of
 * this width, which is a factor of 2. */
enum { AMPLITUDE_STEPS = 8 };
#define AMPLITUDE_SPREAD 0.7

static const double extra_powers[] = {0, 0.5, 1, 2};
static const double barrier_shares[] = {0, 0.25, 0.5};
static const double smoothnesses[] = {0.6, 1.5}; /* correlation lengths, in log L, ... */
#define SMOOTHER 2.5 /* ... which are so much longer where the envelope is known */

struct envelope {
    double amplitude, power, barrier_share, smoothness, slow_share;
};

/* Fits a constant. With the first point's size L0 and barrier B0, the corrections have
 *
 *   C_ij = amplitude^2 (e_i e_j + slow_share^2 L0^2 / (L_i L_j)) exp(-d_ij^2 / 2),
 *   e_i  = (L_i / L0)^-power exp(-barrier_share (B_i - B0)),
 *   d_ij = log(L_i / L_j) / smoothness.
 *
 * If it succeeds, *out has the logarithm of the evidence in place of its probability. */
static bool fit_constant(const struct limit_point *points, size_t count, struct envelope envelope,
                         struct hypothesis *out)
{
    const double last = points[count - 1].estimate.value;
    double heights[MAX_LIMIT_POINTS], columns[2][MAX_LIMIT_POINTS];
    double covariance[MAX_LIMIT_POINTS][MAX_LIMIT_POINTS];
    for (size_t i = 0; i < count; i++) {
        heights[i] = pow(points[i].size / points->size, -envelope.power) *
                     exp(-envelope.barrier_share * (points[i].barrier - points->barrier));
        columns[0][i] = 1;
        columns[1][i] = points[i].estimate.value - last;
        for (size_t j = 0; j <= i; j++) {
            const double apart = log(points[i].size / points[j].size) / envelope.smoothness;
            const double slow =
                pow(envelope.slow_share * points->size, 2) / (points[i].size * points[j].size);
            covariance[i][j] = pow(envelope.amplitude, 2) * (heights[i] * heights[j] + slow) *
                               exp(-apart * apart / 2);
        }
        covariance[i][i] += pow(points[i].estimate.error, 2);
    }
    const struct linear_model model = {count, 1, MAX_LIMIT_POINTS, *covariance,
                                       .columns = *columns};
    struct linear_fit fit;
    if (!linear_fit(&model, &fit))
        return false;
    *out = (struct hypothesis){fit.log_evidence, linear_fit_coefficient(&model, &fit, 0, NULL)};
    out->estimate.value += last;
    return true;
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
    for (int step = prior.are_mixed_states ? -AMPLITUDE_STEPS : 0; step <= AMPLITUDE_STEPS;
         step++) {
        for (size_t shape = 0; shape < powers * shares * LENGTH(smoothnesses); shape++) {
            const struct envelope envelope = {
                unit * exp(step / 2.0), prior.power + extra_powers[shape % powers],
                barrier_shares[shape / powers % shares],
                smoothnesses[shape / powers / shares] * (prior.are_mixed_states ? 1 : SMOOTHER),
                prior.slow_share};
            if (fit_constant(points, count, envelope, &all[used]))
                all[used++].probability -= pow(step / 2.0 / AMPLITUDE_SPREAD, 2) / 2;
        }
    }
    mixture_normalise(all, used);
    return used > 0 ? mixture_estimate(all, used) : NO_ESTIMATE;
}
