/* The exponential autocorrelation time. The value to quote comes from modes.h. Here is the scan of
 * Salas and Sokal: self-consistent fits of log rho(t) with its full covariance matrix (Appendix B),
 * over the intervals of Tables 18 to 23. */
#pragma once

#include "engine/analysis/statistics/series/tau_int.h"

enum {
    TAU_EXP_MAX_FITS = 10,                /* in the scan */
    TAU_EXP_MODES_FIT = TAU_EXP_MAX_FITS, /* the place of modes_fit's, after those */
    TAU_EXP_MAX_LAGS = 100,               /* in one fit; a longer interval is thinned */
};

/* The scan reaches out to this many tau_int. */
#define TAU_EXP_REACH 4

enum tau_exp_status {
    TAU_EXP_CONVERGED,
    TAU_EXP_NO_CONVERGENCE,
    TAU_EXP_SINGULAR,     /* the covariance matrix is too close to singular to invert */
    TAU_EXP_NOT_POSITIVE, /* rho has sunk into its noise within the interval */
    TAU_EXP_STATUS_COUNT,
};
extern const char *const tau_exp_statuses[TAU_EXP_STATUS_COUNT];

/* rho(t) = amplitude * exp(-t / tau). The results are NAN unless it converged. */
struct tau_exp_fit {
    size_t t_min, t_max;
    size_t stride; /* between the lags that were fitted */
    enum tau_exp_status status;
    struct estimate tau;
    double amplitude;
    double chi2;
    size_t dof;
    double level;
};

struct tau_exp {
    size_t count; /* of the scan's fits */
    struct tau_exp_fit fits[TAU_EXP_MODES_FIT + 1];
    int preferred;         /* TAU_EXP_MODES_FIT, or -1 if there is no value */
    struct estimate ratio; /* tau_int / tau_exp, allowing for their correlation */
};

#define NO_TAU_EXP ((struct tau_exp){.preferred = -1, .ratio = NO_ESTIMATE})

/* Fills the scan of *out, which must be empty, and leaves the rest alone. rho must reach to
 * TAU_EXP_REACH * tau_int + 1, and may be NULL if tau_int is NAN. Returns false, with an empty
 * scan, if memory runs out. */
bool tau_exp_scan(const double *rho, uint64_t sample_count, double tau_int, struct tau_exp *out);
