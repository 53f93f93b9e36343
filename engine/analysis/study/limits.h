/* The ansätze with which the paper asks what xi / L and tau_int / C_H tend to. */
#pragma once

#include "engine/analysis/scaling/ansatz.h"

enum { MAX_RIVALS = 9 };

struct rivals {
    size_t count;
    struct ansatz ansatze[MAX_RIVALS];
};

/* Those of Table 15. The first is the constant, whose fit is the paper's x*. */
struct rivals xi_over_l_rivals(void);

/* Those of Table 16. */
struct rivals li_sokal_rivals(void);
