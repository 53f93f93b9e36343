/* The normalised autocorrelation function (4.2), in memory that follows the lags, not the run. */
#pragma once

#include "engine/analysis/series.h"

/* Fills rho[i][0 .. lag_count) for each column whose rho[i] is not NULL. Deviations are taken from
 * means[i] in every replica, and no product spans two replicas. Lags that no replica reaches are
 * NAN. `lag_count` is a power of two, and the columns must not be constant. */
bool autocorrelation_compute(const struct series *series, const double *means, size_t lag_count,
                             double *const *rho, struct error *error);
