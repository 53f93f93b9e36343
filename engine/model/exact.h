/* What is known exactly about a system in the limit of infinite size. Couplings count as lying on
 * a point or a curve when they do so to six decimals, as Table 2 prints them. */
#pragma once

#include "engine/model/system.h"

enum knowledge { UNKNOWN, KNOWN_FALSE, KNOWN_TRUE };

/* Numbers that are not known are NAN. */
struct exact {
    enum knowledge self_dual; /* (2.7) */
    enum knowledge critical;
    double y; /* (2.11) */
    double nu;
    double alpha_over_nu;
    double gamma_over_nu;
    double gamma_prime_over_nu;
    double specific_heat_log_power; /* k in C_H ~ L^(alpha/nu) log^k L */
    double direction;               /* the limit (4.38) of the paper's a */
    bool has_dual;
    struct couplings dual; /* (2.6), on the dual lattice */
};

struct exact exact_of(const struct system *system);

/* The critical coupling of the q-state Potts model on a planar lattice. */
double potts_critical_beta(const struct lattice *lattice, uint32_t q);
