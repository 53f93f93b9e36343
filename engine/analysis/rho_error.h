/* The errors of rho(t), from its scatter between stretches of the run. (B.1) would assume a
 * Gaussian process, which understates them at short lags on small lattices. */
#pragma once

#include "engine/analysis/dynamics.h"

/* For a series of one column whose window is known. Fills out[0..count). */
bool rho_errors(const struct series *series, const struct dynamics *dynamics, size_t count,
                double *out, struct error *error);
