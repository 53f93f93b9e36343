/* Critical exponents from the observables and the times at several sizes. The catalogue lists them,
 * each with one of the fits here. */
#pragma once

#include "engine/analysis/job/abilities.h"
#include "engine/analysis/study/scaling/size_fit.h"
#include "engine/analysis/study/scaling/size_table.h"
#include "engine/model/exact.h"

struct exponent {
    const char *name;
    struct order_parameter order;

    /* The one to quote, which allows for corrections to scaling. */
    struct extrapolation asymptotic;
    const char *method;        /* what it rests on, in words */
    struct scaling_data *data; /* what was fitted, if the request keeps that; else NULL */

    /* The pure power law of one quantity for each L_min, with p turned into the exponent. */
    char observable[OBSERVABLE_NAME_SIZE + 8];
    struct fit_set fits;
    struct point_list effective; /* the exponent between successive sizes */

    double exact;       /* NAN if it is not known; it enters no estimate */
    bool is_dynamic;    /* only then is there a lower bound, which may be NAN */
    double lower_bound; /* Li and Sokal's */
    const char *note;   /* or NULL */
    struct doubts doubts;
};

/* Those that apply. It starts as zeros. */
struct exponents {
    size_t count;
    struct exponent *items;
    double dimensions;
    struct doubts doubts; /* those that concern them all */
};

/* NULL if it does not apply. */
const struct exponent *exponents_find(const struct exponents *exponents, const char *name);

void exponent_release(struct exponent *exponent);
void exponents_release(struct exponents *exponents);

struct exponent_request {
    const struct system *system; /* of the largest size, and likewise the abilities */
    const struct abilities *abilities;
    struct exact exact;
    struct order_parameter order;

    /* Equally likely versions of the readings, by rising coupling: just one, unless the critical
     * point is itself an estimate. The pure power laws are those of the middle one. */
    const struct size_table *tables;
    size_t table_count;

    /* Lists a time (see member_estimate) against L for each table, in lists that the caller frees.
     * Returns a note on any sizes that it leaves out, or NULL. */
    const char *(*list_times)(const void *context, const char *time, struct point_list *out);
    const void *context;
    bool interpolates_times; /* between a scan's jobs, for which only tau_int is sharp enough */

    /* Of sigma tau, uniform and then staggered: the phase that it has on both sides of the
     * transition, or PHASE_UNCLEAR if it takes part. NULL leaves that to the largest size. */
    const enum phase *product_phases;

    bool wants_asymptotic, keeps_data;
};

/* Fills an exponent that has its name and the request's order, and is otherwise unknown. `earlier`
 * holds its source, and those before it in the catalogue. Returns false if it does not apply. */
typedef bool exponent_fit(const struct exponent_request *request, const struct exponents *earlier,
                          struct exponent *out);

exponent_fit fit_gamma, fit_gamma_prime, fit_alpha, fit_inverse_nu, fit_beta, fit_fractal_dimension;
exponent_fit fit_z_int, fit_z_exp, fit_z_variational;

/* NAN for a job without a size. */
double request_dimensions(const struct exponent_request *request);
