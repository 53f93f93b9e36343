/* Critical exponents from the observables at several sizes. */
#pragma once

#include "engine/analysis/study/scaling/size_table.h"

struct exponent {
    const char *name;
    struct order_parameter order;
    char observable[OBSERVABLE_NAME_SIZE + 8]; /* the quantity of the pure power law */

    /* The pure power law for each L_min, with p turned into the exponent; perhaps none. */
    struct fit_set fits;
    size_t effective_count;
    struct fit_point *effective; /* the exponent between successive sizes */

    struct asymptotic asymptotic;
    const char *method; /* what the asymptotic estimate rests on, in words */

    double exact;       /* NAN if it is not known */
    bool is_dynamic;    /* only then is there a lower bound, which may be NAN */
    double lower_bound; /* Li and Sokal's */
    const char *note;   /* or NULL */
    struct doubts doubts;
};

enum {
    EXPONENT_GAMMA,
    EXPONENT_GAMMA_PRIME,
    EXPONENT_ALPHA,
    EXPONENT_Z_INT,
    EXPONENT_Z_EXP,
    EXPONENT_INVERSE_NU,
    EXPONENT_BETA,
    EXPONENT_Z_VARIATIONAL,
    EXPONENT_FRACTAL,
    EXPONENT_COUNT,
};

/* An exponent that does not apply has no name. */
struct exponents {
    struct exponent of[EXPONENT_COUNT];
    struct doubts doubts; /* those that concern them all */
};

struct exponent_request {
    const struct system *system; /* of the largest size */
    struct order_parameter order;

    /* Equally likely versions of the readings, by rising coupling: just one, unless the critical
     * point is itself an estimate. The pure power laws are those of the middle one. */
    const struct size_table *tables;
    size_t table_count;

    bool wants_asymptotic;
};

/* Fills every exponent but the dynamic ones, and leaves the exact values unknown. */
void exponents_fit_static(const struct exponent_request *request, struct exponents *out);

/* Adds one of the EXPONENT_Z, from the points of the quantity with this name: a version of them for
 * each of the request's tables. */
void exponents_fit_dynamic(const struct exponent_request *request, size_t which,
                           const char *quantity, const struct point_list *versions,
                           struct exponents *out);

/* The exponent that papers quote, where it follows from the asymptotic estimate of one that is
 * fitted: nu from 1/nu, and eta = 2 - gamma/nu. */
struct derived_exponent {
    const char *name; /* NULL if there is none */
    struct estimate estimate;
    double exact;
};

struct derived_exponent exponent_derived(const struct exponents *exponents, size_t which);

void exponents_release(struct exponents *exponents);
