/* Integrated autocorrelation time with a self-consistent window (Salas and Sokal, section 4.1). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "engine/analysis/statistics/estimate.h"

#define DEFAULT_WINDOW_FACTOR 6.0

struct tau_int {
    struct estimate estimate; /* 1/2 + rho(1) + ... + rho(window) */
    size_t window;
    double envelope;  /* the same sum of |rho| where rho goes clearly negative; else the value */
    double tail_time; /* of a slow mode for which the window was widened (see tail.h), or 0 */
};

#define NO_TAU_INT ((struct tau_int){NO_ESTIMATE, .envelope = NAN})

/* Whether a measured rho(t) is more than five standard deviations from 0. `squares` is the sum of
 * rho(s)^2 over -t < s < t. By Bartlett's formula, that sum over N is the variance of the measured
 * rho(t) if the true one has died out. */
static inline bool rho_is_clear(double rho, double squares, uint64_t sample_count)
{
    return fabs(rho) > 5 * sqrt(squares / (double)sample_count);
}

/* Sums rho[0..lag_count) up to the first lag W >= window_factor * envelope(W), and leaves the
 * error NAN. The envelope keeps an oscillating rho from closing the window at its first trough.
 * Returns false, leaving *out untouched, when there is no such lag. */
bool tau_int_estimate(const double *rho, size_t lag_count, uint64_t sample_count,
                      double window_factor, struct tau_int *out);

/* The time against which a run or a block must be long. NAN where there is no window. */
static inline double tau_int_memory(const struct tau_int *tau)
{
    return tau->tail_time > tau->envelope ? tau->tail_time : tau->envelope;
}

static inline bool tau_int_oscillates(const struct tau_int *tau)
{
    return tau->envelope > tau->estimate.value;
}
