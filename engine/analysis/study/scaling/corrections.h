/* Finite-size scaling with unknown corrections, by a Bayesian average.
 *
 * One or more series, measured in the same runs, are each modelled as
 *
 *   log y = log A + p log L + a L^-omega + (its higher orders) + b / y + c L^-2 + (a little more),
 *
 * where b is an analytic background, and the last term stands for a second correction that is too
 * small to see. The series share p and omega, and a series may lack the term in p. The amplitudes
 * have Gaussian priors of mean 0. A hypothesis is one choice of omega and of those priors' widths;
 * under it the model is linear, so that its evidence and its p are exact. Nothing here knows any
 * model's exponents. */
#pragma once

#include "engine/analysis/statistics/posterior.h"
#include "engine/analysis/statistics/resampled.h"

enum { MAX_SERIES = 3, MAX_SCALING_POINTS = 20, MAX_HYPOTHESES = 256 };

/* A correction with at most this exponent is slow: it falls by under 30% as L doubles. */
#define SLOW_OMEGA 0.5

struct scaling_series {
    bool has_power;
    double background; /* a constant added to y is a correction with this exponent */
    double unit;       /* of its amplitudes: 1 for a logarithm */
    double own_power;  /* if not 0, the width of the prior on a term in log L that is not p */
};

struct scaling_point {
    double size;
    double value[MAX_SERIES]; /* log y */
    double covariance[MAX_SERIES][MAX_SERIES];
    double slope[MAX_SERIES]; /* see has_slopes */
};

/* How large corrections are believed to be, in the units of each series. */
struct amplitude_prior {
    /* The width of a is even in its logarithm up to `usual`, and beyond that its weight falls as
     * this power. */
    double usual, fall;

    double backgrounds[2], odds; /* two widths of b, and the odds of the second */

    /* Two corrections that every hypothesis allows, as L^-0.35 and as 1 / L. Without them, precise
     * data that happen to look straight would vouch for the absence of any slow correction. */
    double unseen_slow, unseen_fast;
};

/* Starts with just the series set. */
struct scaling_data {
    size_t series_count;
    struct scaling_series series[MAX_SERIES];
    const struct amplitude_prior *prior; /* NULL for a broad one, which suits any quantity */
    double surface;                      /* about the amplitude of a term in 1 / L that is known */
    size_t count;
    struct scaling_point points[MAX_SCALING_POINTS + 1];

    /* If `growth` is not 0, each series also has a term in (L / L_max)^growth_power with an
     * amplitude of about that: the drift of couplings that are not critical. */
    double growth, growth_power;

    bool has_slopes; /* p multiplies each point's slope, in place of log L */
};

/* Adds one size, with a value for each series. `more_errors` may be NULL, or holds errors that are
 * not in the resamples. Once there are too many points, the two nearest in size are averaged. */
void scaling_data_add(struct scaling_data *data, double size, const struct resampled *values,
                      const double *more_errors);

double scaling_data_largest(const struct scaling_data *data);

struct corrected_fit {
    double log_evidence; /* comparable between data of one shape; -INFINITY if nothing fits */
    size_t count;
    struct hypothesis hypotheses[MAX_HYPOTHESES];
    double statistical_error; /* of the mean p, from the errors of the points alone */
    double slow_share;        /* the probability that omega <= SLOW_OMEGA */
    double chi2;              /* the least of any hypothesis, with its priors counted in */
    size_t dof;
};

/* Needs at least two different sizes. If no series has a power, p and its errors are NAN. */
void corrections_fit(const struct scaling_data *data, struct corrected_fit *out);

/* Replaces the values by their posterior means, which lie on a smooth curve. */
void corrections_smooth(struct scaling_data *data);
