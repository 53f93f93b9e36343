/* The errors of rho(t), from its scatter between stretches of the run. Bartlett's formula would
 * assume a Gaussian process, which understates them at short lags on small lattices. */
#pragma once

#include "engine/analysis/statistics/series/dynamics.h"

/* For a series of one column whose window is known. Fills out[0..count). It fails if the series
 * cannot be read, or with ERROR_SYSTEM. */
bool rho_errors(const struct series *series, const struct dynamics *dynamics, size_t count,
                double *out, struct error *error);
