/* The catalogue of results. Each has one row in catalogue.c, from which the exports, the planner,
 * the OpenAPI document and the dashboard all take its name, its symbol and its meaning. */
#pragma once

#include "engine/analysis/job/results.h"
#include "engine/analysis/study/scaling/exponents.h"

enum result_class {
    RESULT_OBSERVABLE, /* of a job; engine/measure/ defines it, and may add a field to its name */
    RESULT_TIME,       /* of a whole job; CSV and LaTeX choose which of these they print */
    RESULT_EXPONENT,   /* of a model, or of a scan's transition */
    RESULT_DERIVED,    /* a function of one exponent */
    RESULT_PLACE,      /* of a scan's transition */
    RESULT_CLASS_COUNT
};
extern const char *const result_class_names[RESULT_CLASS_COUNT];

#define CRITICAL_POINT "critical_point"

/* How an observable behaves near a continuous transition, with x = (T - T_c) L^(1/nu). */
enum scaling {
    SCALING_POWER,    /* L^p f(x) */
    SCALING_CONSTANT, /* f(x) */
    SCALING_HEAT,     /* L^(alpha/nu) f(x), but only where alpha > 0 */
    SCALING_SMOOTH,   /* mostly a background that does not scale */
};

struct result {
    enum result_class class;
    const char *name;
    const char *symbol; /* as text, in which an underscore starts a subscript */
    const char *latex;
    const char *meaning;
    enum ability needs; /* not of an observable, which a job has if its layout lists it */

    /* The result that it is made from, and whose doubts it shares; or NULL. */
    const char *source;

    /* How it is made, for the three classes in turn. A derived estimate must have the error
     * |f'(x)| dx of its source x, or none where that would mislead. */
    struct estimate (*read)(const struct results_summary *job);
    exponent_fit *fit;
    struct estimate (*derive)(struct estimate source, double dimensions);

    enum scaling scaling; /* of an observable */
};

/* In the order in which they are printed. The list ends with a row that has no name. */
extern const struct result catalogue[];

#define FOR_EACH_RESULT(row, of_class)                                 \
    for (const struct result *(row) = catalogue; (row)->name; (row)++) \
        if ((row)->class == (of_class))

/* NULL if there is none. */
const struct result *catalogue_find(const char *name);

/* The inverse of the naming of observables: "chi_sigma_tau" gives "chi" and FIELD_SIGMA_TAU. */
struct name_parts {
    char quantity[OBSERVABLE_NAME_SIZE];
    enum field field; /* FIELD_COUNT if the name has none */
};
struct name_parts name_parts_of(const char *name);
