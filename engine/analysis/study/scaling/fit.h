/* Weighted least-squares fits against the lattice size, for every L_min
 * (Salas and Sokal, section 4.4). */
#pragma once

#include "engine/analysis/statistics/doubt.h"
#include "engine/analysis/statistics/estimate.h"
#include "engine/analysis/study/scaling/ansatz.h"
#include "engine/base/error.h"

struct fit_point {
    double size;
    double value;
    double error;
};

struct fit {
    double l_min;
    struct estimate parameters[ANSATZ_MAX_PARAMETERS];
    double chi2;
    size_t dof;
    double level; /* the chance of a larger chi2 if the ansatz holds; 1 when dof is 0 */
};

struct fit_set {
    size_t count;
    struct fit *fits; /* by rising l_min */
    size_t preferred;
};

/* Fails unless the ansatz can describe this point: a power law needs a positive value. */
bool fit_point_check(const struct ansatz *ansatz, const struct fit_point *point,
                     struct error *error);

/* Fits the points with size >= L_min, for each L_min that leaves enough different sizes.
 * Preferred is the smallest L_min whose level is good, and beyond which chi2 never falls by more
 * than chance allows at that level; failing that, the last fit that has a degree of freedom.
 * The points may come in any order. The caller frees out->fits, which a failure leaves empty. */
bool fit_each_l_min(const struct ansatz *ansatz, const struct fit_point *points, size_t count,
                    struct fit_set *out, struct error *error);

/* The same, but a failure or a poor preferred fit becomes a warning. Returns the preferred fit, or
 * NULL if there is none. */
const struct fit *fit_with_doubts(const struct ansatz *ansatz, const struct fit_point *points,
                                  size_t count, struct fit_set *out, struct doubts *doubts);

/* The fitted function at a size. */
double fit_value(const struct ansatz *ansatz, const struct fit *fit, double size);

/* The slopes of log value against log L between successive sizes, each at the geometric mean of its
 * two. Points of one size are averaged first. Fills fewer than `count`, and returns how many. */
size_t effective_exponents(const struct fit_point *points, size_t count, struct fit_point *out);
