/* What is known about a system in the limit of infinite size: exactly on planar lattices, and from
 * the literature on the cubic one. Couplings count as lying on a point or a curve when they do so
 * to six decimals, as Table 2 prints them. */
#pragma once

#include "engine/model/system.h"

enum knowledge { UNKNOWN, KNOWN_FALSE, KNOWN_TRUE };

/* Numbers that are not known are NAN. */
struct exact {
    enum knowledge self_dual; /* equal to its own dual on the square lattice, (2.7) */
    enum knowledge critical;  /* at a continuous transition */
    double y;                 /* the place on the critical self-dual curve, (2.11) */
    double nu;
    double alpha_over_nu;

    /* Of each Ising field's susceptibility: the staggered one if the field's coupling makes that
     * the larger. NAN for a field that is not critical. */
    double gamma_over_nu[SPIN_FIELDS];

    double specific_heat_log_power; /* k in C_H ~ L^(alpha/nu) log^k L */
    double correction; /* omega, where an irrelevant field gives corrections L^-omega */
    double direction;  /* the limit (4.38) of the paper's a */
    bool has_dual;
    struct couplings dual; /* on the dual lattice, (2.6) */
};

struct exact exact_of(const struct system *system);

/* The coupling beta of the q-state Potts model's transition, or NAN where it is not known. */
double potts_critical_beta(const struct lattice *lattice, uint32_t q);

/* The most states with which the Potts transition is continuous. */
uint32_t most_continuous_states(const struct lattice *lattice);

/* The T for which these couplings over T are at their transition on this lattice. NAN unless there
 * is just one such T, and it is known. */
double critical_temperature(const struct lattice *lattice, const uint32_t states[2],
                            struct couplings couplings);

/* The same for a system, with or without disorder: T_c over its own temperature. NAN on a graph. */
double system_critical_ratio(const struct system *system);
