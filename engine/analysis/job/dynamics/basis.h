/* The observables among which the slowest mode is sought. All are even under the model's
 * symmetries: flips of the spins, and exchanges of fields with equal couplings. That is the sector
 * of the energy, which the paper's tau_exp describes. An external field takes some of these
 * symmetries away, and M itself then belongs to that sector. */
#pragma once

#include "engine/analysis/job/run.h"
#include "engine/analysis/statistics/series/combination.h"

enum { MAX_FACTORS = 3, TERM_NAME_SIZE = 80 };

/* A quantity of the table in basis.c, summed over a set of fields with bit i for Ising field i. */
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

/* `slowest` is the Ising field that gets the most terms. */
struct basis basis_of(const struct system *system, const struct layout *layout, enum field slowest);

/* Such as energy_omega^2, or energy_omega*m2_omega. */
void term_name(const struct term *term, char out[TERM_NAME_SIZE]);

/* The terms as columns, computed from the run's series as they are read. */
struct basis_series {
    struct series series;
    const struct basis *basis;
    const struct run *run;
    const struct moments *total;
    double **stored; /* a piece of each of the run's columns */
};

/* It borrows all that it is given, and gives at most BINS_SEGMENT rows at once. */
struct basis_series *basis_series_create(const struct basis *basis, const struct run *run,
                                         const struct moments *total);
void basis_series_destroy(struct basis_series *series);
