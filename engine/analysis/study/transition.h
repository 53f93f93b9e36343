/* A transition, with its order and its exponents: that of one model at several sizes, or one that a
 * scan crosses. */
#pragma once

#include "engine/analysis/study/catalogue.h"
#include "engine/analysis/study/coexistence_limit.h"
#include "engine/analysis/study/curves/curve.h"

enum transition_order { ORDER_UNDECIDED, ORDER_CONTINUOUS, ORDER_FIRST };
extern const char *const transition_orders[3];

/* The error of a place enters the exponents through fits at so many equally likely ones. */
enum { LIKELY_PLACES = 7 };

struct transition {
    struct order_parameter order_parameter; /* the one that sets in there */
    enum transition_order order;
    enum energy_peaks peaks;
    struct coexistence_limit limit; /* at one of first order */
    struct exponents exponents;     /* at one of first order, none has a value */

    /* The rest is known only in a scan. */
    struct estimate coupling; /* extrapolated in L */
    double likely_couplings[LIKELY_PLACES];
    double exact;                           /* for comparison; it enters no estimate */
    const struct curve *smallest, *largest; /* of the sizes that placed it */

    /* The fit that placed it, made linear: p is the shift of the coupling. NULL for a place that
     * comes from coexistence. */
    struct scaling_data *place_data;

    struct doubts doubts; /* about its place and its coexistence */
};

/* One of which nothing is known. Every transition starts as this. */
struct transition transition_create(void);
void transition_release(struct transition *transition);

/* All that bears on the order of a transition. */
struct order_evidence {
    enum energy_peaks peaks;
    bool is_known_first, is_known_critical;
    bool has_settled; /* see settles_below_first_order */
};
enum transition_order transition_order_of(struct order_evidence evidence);

/* Fits every exponent of the catalogue, and returns what settling_check does. */
bool transition_fit_exponents(struct transition *transition,
                              const struct exponent_request *request);

/* Leaves the exponents only their names and their exact values. */
void transition_withhold_exponents(struct transition *transition);

void warn_of_two_peaks(struct doubts *doubts);

/* A RESULT_DERIVED of the catalogue. It has no estimate if its source has none. */
struct derived_exponent {
    struct estimate estimate;
    double exact;
};
struct derived_exponent transition_derive(const struct transition *transition,
                                          const struct result *result);

/* Where the curves of two successive sizes cross. */
struct crossing {
    struct estimate coupling;
    char observable[OBSERVABLE_NAME_SIZE];
    const struct curve *small, *large;
};

struct order_list {
    size_t count;
    struct order_parameter items[MAX_ORDER_PARAMETERS];
};

/* A mean of fields counts for each of them. */
bool order_list_has(const struct order_list *list, struct order_parameter order);

/* A stretch of a scan's line. Any order parameter in neither list is disordered there. */
struct scan_phase {
    double from, to;
    struct order_list ordered, unclear;
};

/* A scan's transitions and phases, in the order in which it meets them. Everything borrows the
 * curves. */
struct transitions {
    size_t count;
    struct transition *items;
    size_t phase_count; /* 0 if the sizes cannot show any */
    struct scan_phase *phases;
    size_t crossing_count;
    struct crossing *crossings; /* in each Binder cumulant, xi / L and wrapping probability */
};

void transitions_release(struct transitions *transitions);

/* The phase that an order parameter has on both sides of a transition, or PHASE_UNCLEAR if it takes
 * part in it. */
enum phase transitions_phase_across(const struct transitions *all,
                                    const struct transition *transition,
                                    struct order_parameter order);
