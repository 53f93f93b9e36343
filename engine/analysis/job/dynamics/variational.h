/* tau_variational: the decay time of the slowest mode in the span of a run's even observables.
 *
 * Those of the basis are even under the model's symmetries: flips of the spins, and exchanges of
 * fields with equal couplings. That is the sector of the energy, which the paper's tau_exp
 * describes. An external field takes some of these symmetries away, and M itself then belongs to
 * that sector. */
#pragma once

#include "engine/analysis/job/run.h"
#include "engine/analysis/statistics/series/combination.h"
#include "engine/analysis/statistics/series/slow_mode.h"

enum { MAX_FACTORS = 3, TERM_NAME_SIZE = 80 };

/* A quantity of the table in variational.c, summed over a set of fields with bit i for Ising field
 * i. */
struct factor {
    uint8_t quantity, fields;
};

/* A product of deviations from the mean. Each factor is also an earlier term of its own. */
struct term {
    uint8_t degree;
    struct factor factors[MAX_FACTORS];
};

/* It holds no pointers. */
struct basis {
    size_t count;
    struct term terms[MAX_TERMS];
};

/* Such as energy_omega^2, or energy_omega*m2_omega. */
void term_name(const struct term *term, char out[TERM_NAME_SIZE]);

/* It holds no pointers. Times are in sweeps, and lags count measurements. */
struct variational {
    struct basis basis;
    struct slow_mode mode;
    struct estimate ratio; /* to C_H; the caller's to set */
};

#define NO_VARIATIONAL ((struct variational){.ratio = NO_ESTIMATE})

/* A time's logarithm, with each of a jackknife's groups of bins left out. */
struct log_resamples {
    size_t count;
    double of[MAX_JACKKNIFE_GROUPS];
};

/* Column i of `dynamics` is the energy of field i, and `total` holds the means of the whole run.
 * The resamples are set only if a mode is found. It fails as slow_mode_find does. */
bool variational_analyse(const struct run *run, const struct moments *total,
                         const struct dynamics *dynamics, struct variational *out,
                         struct log_resamples *resamples, struct error *error);
