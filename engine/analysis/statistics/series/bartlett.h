/* Bartlett's formula for the covariance of a measured autocorrelation function at two lags, given
 * the true function of a Gaussian process. It is (B.1) of Salas and Sokal. */
#pragma once

#include "engine/analysis/statistics/series/fourier.h"

/* What is taken as the true rho: the measured one below t_min, and amplitude * exp(-t / tau) from
 * there on, as in (B.3). `measured` may be NULL if t_min is 0. */
struct rho_ansatz {
    const double *measured;
    size_t t_min;
    double amplitude;
    double tau;
};

/* It starts as zeros, and owns its arrays until bartlett_release. */
struct bartlett {
    struct fourier fourier;
    double sample_count;
    double *rho;
    double *mu; /* rho convolved with itself: mu(t) is the sum over s of rho(s) rho(s + t), (B.4) */
};

/* Makes the covariances valid for lags up to `max_lag`. Returns false if memory runs out, and
 * leaves it as zeros. */
bool bartlett_assume(struct bartlett *bartlett, const struct rho_ansatz *ansatz, size_t max_lag,
                     double sample_count);
void bartlett_release(struct bartlett *bartlett);

/* The covariance of the measured rho(r) and rho(s). */
double bartlett_covariance(const struct bartlett *bartlett, size_t r, size_t s);

struct lag_range {
    size_t first, count;
};

/* The same for the means of rho over two ranges of lags. */
double bartlett_mean_covariance(const struct bartlett *bartlett, struct lag_range a,
                                struct lag_range b);
