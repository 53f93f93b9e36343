/* tau_exp from one fit of all of rho, as the slowest of several modes:
 *
 *   rho(t) = A exp(-t / tau) + sum over gaps g >= 1 of b_g exp(-(1 + g) t / tau).
 *
 * A lone exponential from some t_min on comes out too fast, and by more than its error. The faster
 * modes that are still left at t_min are too weak to spoil its chi-squared. Here the short lags
 * measure them, and what they leave open enters the error. */
#pragma once

#include "engine/analysis/statistics/series/bands.h"
#include "engine/analysis/statistics/series/tau_exp.h"

/* What a jackknife says of the means of rho over the bands. */
struct band_noise {
    double covariance[MAX_BANDS][MAX_BANDS];
    double with_tau_int[MAX_BANDS]; /* the covariance of each with tau_int */
};

/* The bands to fit, which end by `last_lag`. There are none where rho shows no decay to fit. */
struct bands modes_bands(const struct tau_int *tau_int, size_t last_lag);

/* Sets the preferred fit of *out and its ratio, if the fit succeeds, and leaves the scan alone. rho
 * must reach to the end of the bands. Returns false if memory runs out. */
bool modes_fit(const double *rho, uint64_t sample_count, const struct tau_int *tau_int,
               const struct bands *bands, const struct band_noise *noise, struct tau_exp *out);
