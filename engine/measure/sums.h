/* The channels that depend on the spins alone, from sums over the sites and the bonds.
 *
 * A spin with q states is a unit vector to a corner of a simplex, so two of them have the product
 * (q delta - 1) / (q - 1). The field sigma tau is their tensor product. With that, the definitions
 * of section 4.2 hold for every q and r, and are the ordinary ones at q = r = 2. Where r = 1, sigma
 * stands for all three fields. */
#pragma once

#include "engine/measure/sample.h"
#include "engine/model/system.h"

/* The weights with which sites are summed: 1, the sublattice's sign, and the cosine and the sine
 * of the longest wave along each axis. */
enum weight {
    WEIGHT_UNIFORM,
    WEIGHT_STAGGERED,
    WEIGHT_WAVES,
    WEIGHT_COUNT = WEIGHT_WAVES + 2 * MAX_DIMENSIONS,
};

struct sums {
    double of[WEIGHT_COUNT];
};

/* The phase of that wave at one site of the cells with this coordinate. */
double wave_angle(const struct geometry *geometry, uint32_t axis, uint32_t site_of_cell,
                  uint32_t coordinate);

/* Fills the magnetizations and F. Entry sigma * r + tau holds the sums over the sites in that
 * state; those of the waves are read only along the axes that F is averaged over. */
void measure_magnetizations(const struct system *system, const struct sums *by_state,
                            struct sample *out);

/* How many bonds join unequal spins. Across an antiperiodic seam, equal ones count instead. */
struct broken_bonds {
    uint64_t sigma;
    uint64_t tau;
    uint64_t both;
};

static inline struct broken_bonds broken_bonds_add(struct broken_bonds a, struct broken_bonds b)
{
    return (struct broken_bonds){a.sigma + b.sigma, a.tau + b.tau, a.both + b.both};
}

/* Fills the energies of a system with so many bonds. */
void measure_energies(const struct system *system, uint64_t bonds, struct broken_bonds broken,
                      struct sample *out);

/* The same for those of its bonds that take the second couplings, into out->second. */
void measure_second_energies(const struct system *system, uint64_t bonds,
                             struct broken_bonds broken, struct sample *out);

/* The logarithm of the weight of so many broken bonds, against that of none. */
static inline double broken_log_weight(struct couplings couplings, struct broken_bonds broken)
{
    const double *of = couplings.of;
    return -2 * (of[FIELD_SIGMA] * (double)broken.sigma + of[FIELD_TAU] * (double)broken.tau +
                 of[FIELD_SIGMA_TAU] * (double)(broken.sigma + broken.tau - 2 * broken.both));
}
