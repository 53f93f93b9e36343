/* The part of an autocorrelation function that is worth drawing, with its errors and its fit. */
#pragma once

#include "engine/analysis/statistics/series/dynamics.h"
#include "engine/analysis/statistics/series/tau_exp.h"

/* Each array has a value for the lags from 0 to count - 1. */
struct rho_lags {
    size_t count;
    double *rho;
    double *error;  /* NANs where tau_int is unknown */
    double *fitted; /* by the preferred fit for tau_exp; NAN outside its interval */
};

/* Every value starts as NAN. The caller releases the result. */
struct rho_lags rho_lags_create(size_t count);
void rho_lags_release(struct rho_lags *lags);

/* For a series of one column, whose `tau_exp` counts samples. It fails if the series cannot be
 * read, or with ERROR_SYSTEM. The caller releases *out, also after a failure. */
bool rho_lags_take(const struct series *series, const struct dynamics *dynamics,
                   const struct tau_exp *tau_exp, struct rho_lags *out, struct error *error);
