/* The covariance (B.1) of a measured autocorrelation function, given the true one. */
#pragma once

#include "engine/analysis/fourier.h"

/* The ansatz (B.3): measured below t_min, and amplitude * exp(-t / tau) from there on. */
struct rho_ansatz {
    const double *measured;
    size_t t_min;
    double amplitude;
    double tau;
};

/* Starts as zeros. */
struct bartlett {
    struct fourier fourier;
    double sample_count;
    double *rho;
    double *mu; /* (B.4) */
};

/* Makes the covariances valid for lags up to `max_lag`. */
void bartlett_assume(struct bartlett *bartlett, const struct rho_ansatz *ansatz, size_t max_lag,
                     double sample_count);
void bartlett_release(struct bartlett *bartlett);

double bartlett_covariance(const struct bartlett *bartlett, size_t r, size_t s);

/* The variance of rho(1) + ... + rho(window). */
double bartlett_sum_variance(const struct bartlett *bartlett, size_t window);
