/* The normalised autocorrelation function, rho(t) = C(t) / C(0), of Salas and Sokal's (4.2). The
 * memory that it takes follows the number of lags, not the length of the run. */
#pragma once

#include "engine/analysis/statistics/series/series.h"

/* Fills rho[i][0 .. lag_count) for each column whose rho[i] is not NULL. Deviations are taken from
 * means[i] in every replica, and no product spans two replicas. Lags that no replica reaches are
 * NAN. `lag_count` is a power of two, and the columns must not be constant. It fails if the series
 * cannot be read, or with ERROR_SYSTEM. */
bool autocorrelation_compute(const struct series *series, const double *means, size_t lag_count,
                             double *const *rho, struct error *error);
