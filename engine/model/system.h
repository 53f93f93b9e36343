/* A model on a lattice or a graph: everything that fixes the Boltzmann distribution.
 *
 * A bond weighs exp(J s + J' t + K s t), where s is +1 if the two sigmas are equal and -1 if not,
 * and t likewise for tau. That is (2.1) for Ising spins, and (3.9) for q and r states. With r = 1
 * there is no tau, and sigma is a Potts spin with coupling beta = 2 (J + K). Across an
 * antiperiodic seam s and t change sign, and so their product does not. */
#pragma once

#include "engine/model/geometry.h"
#include "engine/model/model.h"

enum { MAX_STATES = 256, MAX_JOINT_STATES = 4096 };

/* The inhomogeneous model (3.3). */
struct graph {
    uint32_t sites;
    size_t bond_count;
    struct bond *bonds;
    struct couplings *couplings; /* for each bond, or NULL if the system's hold for all */
};

/* How the user writes the same weights as exp(-H / T). The chain does not depend on it. */
struct energy_scale {
    double temperature;
    bool counts_equal_spins; /* the Potts model's H = -sum J delta, in place of -sum J s */
};

/* Random bonds on a lattice: each takes a second set of couplings with this probability. A sample
 * is one such draw, and the code calls it a realization, since a sample is one measurement here. */
struct disorder {
    bool is_present;
    double probability;
    struct couplings given; /* the second set, before the temperature divides it */
    /* Which realization it is. A chain sets these in its own copy of the system. */
    uint64_t seed;
    uint32_t realization;
};

/* The fields h and h' on sigma and tau, in the units of H; see external.h. */
enum { EXTERNAL_FIELDS = 2 };
struct external {
    bool is_present; /* also with both at 0, where a scan in one of them passes through that */
    double of[EXTERNAL_FIELDS];
};

/* Borrows its graph. */
struct system {
    /* Already divided by the temperature. The second set is that of the disorder, or zeros. */
    union {
        struct couplings couplings;
        struct couplings sets[2];
    };
    uint32_t states[2];       /* q and r */
    struct geometry geometry; /* all zeros on a bare graph */
    const struct graph *graph;
    struct energy_scale scale;
    struct disorder disorder;
    struct external external;
};

static inline bool system_is_in_field(const struct system *system)
{
    return system->external.is_present;
}

static inline bool system_is_disordered(const struct system *system)
{
    return system->disorder.is_present;
}

uint64_t system_sites(const struct system *system);
uint64_t system_bonds(const struct system *system);
bool system_is_ising(const struct system *system); /* q = r = 2 */
bool system_is_potts(const struct system *system); /* r = 1 */
bool system_is_bipartite(const struct system *system);

/* 1 for sigma alone, or 2 for sigma and tau. */
uint32_t system_spins_per_site(const struct system *system);

/* The couplings of each bond, or one entry that holds for all, or the two sets of random bonds. */
const struct couplings *system_couplings(const struct system *system, size_t *count);

/* Whether the couplings of every bond are alike for the Ising fields that FIELD_OMEGA or
 * FIELD_POTTS is the mean of. */
bool system_couples_alike(const struct system *system, enum field mean);

/* Whether results report observables of this field. */
bool system_has_field(const struct system *system, enum field field);
bool system_has_negative_coupling(const struct system *system);

/* Whether the disorder gives some coupling both signs. */
bool system_has_random_signs(const struct system *system);

/* The two fields to treat as fundamental: those with the strongest couplings, which is the
 * permutation that section 3.1 asks for. Always sigma and tau unless q = r = 2. */
void system_fundamental_fields(const struct system *system, enum field out[2]);

/* Whether each fundamental field prefers to agree across every bond, whatever the other one does:
 * J, J' >= |K| after that permutation. Boundaries do not count. */
bool system_is_ferromagnetic(const struct system *system);

/* Whether no permutation and no flip of spins (2.2) gives J, J' >= |K| on every bond. The bonds
 * across an antiperiodic seam count with their signs changed: they force a wall into the system,
 * which clusters move slowly. */
bool system_is_frustrated(const struct system *system);

/* Whether the bonds alone may keep a system from ordering at any temperature. A field or a seam
 * hinders clusters, but need not hinder order. A Potts antiferromagnet has many ground states. */
bool system_has_frustrated_bonds(struct system system);
