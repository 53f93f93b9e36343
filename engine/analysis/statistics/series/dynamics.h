/* The autocorrelations of a series' columns, in three passes: means, rho(t), and the sums for a
 * jackknife of tau_int. Time is linear in the length, and memory follows the window. */
#pragma once

#include "engine/analysis/statistics/series/bins.h"
#include "engine/analysis/statistics/series/modes.h"

enum { MAX_JACKKNIFE_GROUPS = 256 };

struct column_dynamics {
    struct column_summary summary;

    /* NULL for a constant column. Where tau_int is known, it reaches well past the window and past
     * what tau_exp needs. */
    double *rho;
    size_t lag_count;

    /* The value is NAN if the series is too short to tell. */
    struct tau_int tau_int;

    /* The tau_int of a pure exponential through rho(1). For a reversible chain it is a lower bound
     * on the true one, Salas and Sokal's (A.14a). */
    struct estimate rho_1_bound;
};

struct dynamics {
    struct bins bins;
    size_t column_count;
    struct column_dynamics *columns;
    struct banded_column banded;

    /* What warnings advise when the series is too short, such as "raise keep_series". It starts as
     * NULL, which stands for "run longer". The caller may set it, and keeps the text alive. */
    const char *remedy;
};

/* Analyses every column, and prepares the one at `banded` for dynamics_tau_exp. The caller releases
 * *out, which does not refer to the series. It fails if the series cannot be read, or with
 * ERROR_SYSTEM, and there is then nothing to release. */
bool dynamics_analyse(const struct series *series, double window_factor, size_t banded,
                      struct dynamics *out, struct error *error);
void dynamics_release(struct dynamics *dynamics);

static inline const char *dynamics_remedy(const struct dynamics *dynamics)
{
    return dynamics->remedy ? dynamics->remedy : "run longer";
}

/* The length of the series in units of this column's tau_int_memory, or 0 where that is not known.
 */
double dynamics_covers(const struct dynamics *dynamics, size_t column);

/* A jackknife leaves out groups of bins, each long beside this column's tau_int_memory. This is
 * their number, which is at most MAX_JACKKNIFE_GROUPS. */
size_t dynamics_group_count(const struct dynamics *dynamics, size_t column);

/* A column's sums per sample, with one group left out. */
struct bin_sums dynamics_leave_out(const struct dynamics *dynamics, size_t column, size_t group,
                                   size_t group_count);

/* The error of a column's mean, or NAN where tau_int is not known. */
double dynamics_mean_error(const struct dynamics *dynamics, size_t index);

/* Of the banded column, without a scan. Returns false, with no fit in *out, if memory runs out. */
bool dynamics_tau_exp(const struct dynamics *dynamics, struct tau_exp *out);
