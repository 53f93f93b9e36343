/* Weighted least-squares fits against the lattice size, with the scan over L_min
 * (Salas and Sokal, section 4.4). */
#pragma once

#include "engine/analysis/ansatz.h"
#include "engine/analysis/estimate.h"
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

struct fit_scan {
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
 * The points may come in any order. On success the caller frees out->fits. */
bool fit_scan(const struct ansatz *ansatz, const struct fit_point *points, size_t count,
              struct fit_scan *out, struct error *error);
