/* The ansätze with which the paper asks what xi / L and tau_int / C_H tend to. */
#pragma once

#include "engine/analysis/study/scaling/ansatz.h"

enum { MAX_RIVALS = 9 };

struct rivals {
    size_t count;
    struct ansatz ansatze[MAX_RIVALS];
};

/* A constant, and constants that are approached as 1 / log L or as a power of L (Table 15). The
 * first gives the paper's x*. */
struct rivals xi_over_l_rivals(void);

/* Growth as a power of L or of log L, and the approaches to a constant (Table 16). */
struct rivals li_sokal_rivals(void);
