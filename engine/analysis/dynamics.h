/* The autocorrelations of a series' columns, in three passes: means, rho(t), and the sums for a
 * jackknife of tau_int. Time is linear in the length, and memory follows the window. */
#pragma once

#include "engine/analysis/bins.h"
#include "engine/analysis/tau_int.h"

enum { MAX_JACKKNIFE_GROUPS = 256 };

struct column_dynamics {
    struct column_summary summary;

    /* NULL for a constant column. Where tau_int is known, it reaches well past the window and past
     * what tau_exp needs. */
    double *rho;
    size_t lag_count;

    /* The value is NAN if the series is too short to tell. */
    struct tau_int tau_int;
    struct estimate rho_1_bound; /* (A.14a), the tau_int of a pure exponential through rho(1) */
};

struct dynamics {
    struct bins bins;
    size_t column_count;
    struct column_dynamics *columns;
};

/* On failure there is nothing to release. */
bool dynamics_analyse(const struct series *series, double window_factor, struct dynamics *out,
                      struct error *error);
void dynamics_release(struct dynamics *dynamics);

/* A jackknife leaves out groups of bins, each long compared with this column's tau_int. */
size_t dynamics_group_count(const struct dynamics *dynamics, size_t column);

/* A column's sums per sample, with one group left out. */
struct bin_sums dynamics_leave_out(const struct dynamics *dynamics, size_t column, size_t group,
                                   size_t group_count);

/* The error of a column's mean, or NAN where tau_int is not known. */
double dynamics_mean_error(const struct dynamics *dynamics, size_t index);
