/* How the error of a fit over sizes would fall with longer runs at some of them.
 *
 * It repeats the real fit, with its corrections to scaling, on the smooth curve that the data
 * suggest and with smaller errors, and with larger sizes where that curve leads. So it knows that
 * precise small sizes pin the corrections down, and that only larger ones remove them. */
#pragma once

#include "engine/analysis/plan/goal.h"

/* An exponent at a transition has two parts: its own fit, and that of the transition's place. */
enum { MAX_PROJECTED_FITS = 2 };

/* Sizes that have no runs yet. */
struct prospect {
    size_t count;
    const uint32_t *sizes; /* rising */
    double noise; /* the variance of the first run of each, over that of the largest size now */
};

struct projection {
    size_t size_count, present_count;
    double sizes[MAX_SCALING_POINTS]; /* each once; those of the prospect come last */

    /* The factor by which errors far from the present data may be too large. A fit's error moves
     * with the noise in its values, and that of a transition's place most of all. */
    double leeway;

    size_t fit_count;
    struct projected_fit {
        struct scaling_data data;
        double weight; /* of its variance */
    } fits[MAX_PROJECTED_FITS];

    /* A transition of first order has no such fit, and is placed by these. */
    size_t run_count;
    struct coexistence_run runs[MAX_SCALING_POINTS];
    double run_weight;
    struct imagined_job {
        struct member member;
        struct results results;
    } imagined[MAX_SCALING_POINTS]; /* for the runs of the prospect */
};

/* For a goal that is an exponent or a critical point, and has an error. Returns false if too
 * few sizes have a part in it. */
bool projection_create(struct projection *projection, const struct answer *answer,
                       const struct goal *goal, struct prospect prospect);

/* The place among `sizes` of the one that is nearest to this. */
size_t projection_place(const struct projection *projection, double size);

/* The error if each size had its factor times the data, or times its first run. With 1 for the
 * present sizes and 0 for the rest, it is that of the goal's `fitted`. */
double projection_error(const struct projection *projection, const double *factors);
