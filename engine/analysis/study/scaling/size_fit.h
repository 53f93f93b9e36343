/* One quantity against L under one ansatz, as users see it. */
#pragma once

#include "engine/analysis/study/scaling/asymptotic.h"

/* A struct asymptotic, less the data that it was fitted to. */
struct extrapolation {
    struct estimate estimate;
    double statistical_error;
};

#define NO_EXTRAPOLATION ((struct extrapolation){NO_ESTIMATE, NAN})

static inline struct extrapolation extrapolation_of(const struct asymptotic *asymptotic)
{
    return (struct extrapolation){{asymptotic->value, asymptotic->error},
                                  asymptotic->statistical_error};
}

struct size_fit {
    struct ansatz ansatz;
    struct point_list points; /* borrowed */
    struct fit_set set;       /* empty if no fit can be made, and a doubt then says why */

    bool is_extrapolated; /* only then are there the next two */
    struct extrapolation asymptotic;
    struct point_list effective;

    struct doubts doubts;
};

/* With `extrapolates`, a pure power law also gets the power for L -> infinity. */
struct size_fit size_fit_of(struct ansatz ansatz, struct point_list points, bool extrapolates);
void size_fit_release(struct size_fit *fit);

/* The local slopes; see effective_exponents. The caller frees the items. */
struct point_list effective_exponents_of(struct point_list points);

/* NULL for an empty set. */
static inline const struct fit *fit_preferred(const struct fit_set *set)
{
    return set->count > 0 ? &set->fits[set->preferred] : NULL;
}
