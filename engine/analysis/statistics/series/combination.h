/* The linear combination of a series' columns that decays slowest: the leading solution of
 * C(lag) v = lambda C(0) v, where C(t) is the symmetric part of their matrix of
 * time correlations. */
#pragma once

#include "engine/analysis/statistics/series/bins.h"

enum { MAX_TERMS = 19, FOLDS = 8 };

/* The sum of weights[i] times column i, less `mean`. Its variance is 1. */
struct combination {
    double weights[MAX_TERMS];
    double mean;
};

struct slowest {
    /* The decay time of the combination that suits the whole series best, at the given lag, in
     * samples. It is only a guide, since the choice favours noise that looks slow. NAN if no
     * combination is positively correlated, and then nothing else is set. */
    double rough_tau;

    /* For each column: its weight in that combination in units of its own deviation, and its
     * correlation with it. Both are 0 for a constant column. */
    double shares[MAX_TERMS], correlations[MAX_TERMS];

    /* For each fold, the combination that was chosen without looking at that fold. */
    struct combination without[FOLDS];
};

/* Fold i holds the bins [starts[i], starts[i + 1]). The columns, at most MAX_TERMS, may be constant
 * or linearly dependent, but their means must not dwarf their deviations. It fails if the series
 * cannot be read. */
bool slowest_find(const struct series *series, const struct bins *bins,
                  const size_t starts[FOLDS + 1], size_t lag, struct slowest *out,
                  struct error *error);
