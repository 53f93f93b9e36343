/* Where two curves, measured at the same couplings, cross. */
#pragma once

#include "engine/analysis/estimate.h"

/* Takes the differences of the curves at rising x. Fits a cubic to up to eight points around the
 * clearest change of sign, dropping the outer ones while the fit is poor, and finds its zero.
 * NO_ESTIMATE unless the difference is three sigma from zero on each side, with opposite signs. */
struct estimate crossing_find(const double *x, const struct estimate *difference, size_t count);
