/* A data collapse: the critical point and the two exponents with which the curves of all sizes fall
 * on one. It needs no starting values, draws no random numbers, and knows no model's exponents. */
#pragma once

#include "engine/analysis/statistics/doubt.h"
#include "engine/analysis/study/collapse/data.h"
#include "engine/analysis/study/scaling/asymptotic.h"
#include "engine/base/error.h"

enum { COLLAPSE_CURVE_POINTS = 101 };

/* The caller sets the first four members, and calls collapse_release. */
struct collapse {
    size_t count;
    struct collapse_point *points; /* finite, with positive sizes and errors; the fit sorts them */
    double held[COLLAPSE_PARAMETERS]; /* NAN for a parameter that is to be fitted */
    bool is_continuous;               /* whether the transition is known to be continuous */

    bool is_found; /* if not, a warning says why, and the numbers below mean nothing */
    struct asymptotic parameters[COLLAPSE_PARAMETERS];
    double chi2, dof, level;
    bool shares_errors; /* neighbouring points were taken to share their errors */
    double curve_x[COLLAPSE_CURVE_POINTS], curve_y[COLLAPSE_CURVE_POINTS]; /* at the largest size */
    struct doubts doubts;
};

void collapse_release(struct collapse *collapse);

/* Fails if there are too few sizes or couplings for any collapse. It sorts the points. */
bool collapse_check(struct collapse *collapse, struct error *error);

/* Looks for the critical point from `low` to `high`, which may be infinite. The points must have
 * passed collapse_check. */
void collapse_fit(struct collapse *collapse, double low, double high);

/* Where a point lies in a collapse that was found. */
double collapse_x(const struct collapse *collapse, const struct collapse_point *point);
struct estimate collapse_y(const struct collapse *collapse, const struct collapse_point *point);
