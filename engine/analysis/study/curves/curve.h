/* A scan's observables as smooth functions of its coupling, for one size and algorithm. */
#pragma once

#include "engine/analysis/study/curves/line.h"
#include "engine/analysis/study/study.h"

/* A job, and its place on the line. */
struct curve_job {
    double coupling;
    const struct member *member;
};

static inline const struct energy_spread *curve_job_spread(const struct curve_job *job)
{
    return &job->member->results->summary.spread;
}

/* Gives access to one member's series at a time: each open ends the one before. */
struct series_source {
    bool (*open)(void *context, const struct member *member, struct series *out,
                 struct error *error);
    bool (*open_realizations)(void *context, const struct member *member, struct realizations *out,
                              struct error *error); /* for a member with disorder */
    void *context;
};

/* A place at which the curve has values. Between nodes it is interpolated; see track.h. */
struct node {
    double coupling;
    double distance; /* from the node before; see energy_distance */

    /* Of the energy that the coupling multiplies. Its reciprocal is about the width of a peak. */
    double deviation;

    /* Whether it is a job's own value, where there is no series to reweight. It fills a whole word,
     * so that cached nodes hold no padding. */
    uint64_t is_measured;
};

enum { MIN_CURVE_SWEEPS = 200 }; /* fewer, in a series or in a job, are no basis for a curve */

/* Nodes further apart than this have a gap between them, where the curve is little known. */
#define GAP_DISTANCE 3

struct curve {
    struct system system; /* at some place on the line */
    const struct algorithm *algorithm;
    const struct abilities *abilities; /* of its jobs */
    size_t job_count;
    struct curve_job *jobs; /* those that count, by rising coupling */

    /* Those that every place on the line has. Derivatives are with respect to the
     * scan's coupling. */
    size_t observable_count;
    struct observable *observables;

    /* Empty until the curve is reweighted. */
    size_t node_count;
    struct node *nodes;
    struct resampled *values;
};

/* One for each observable. */
static inline struct resampled *curve_node_values(const struct curve *curve, size_t node)
{
    return curve->values + node * curve->observable_count;
}

/* By the name of the algorithm, and then by rising size. */
struct curves {
    struct line line;
    size_t count;
    struct curve *items;
};

/* Sorts a study's members, each with its place in `couplings`, into curves. It borrows the members,
 * and warns of any that it leaves out as stuck. */
void curves_create(struct curves *curves, const struct study *study, const double *couplings,
                   struct line line, struct doubts *doubts);
void curves_release(struct curves *curves);

/* Whether the quantity is a derivative, which for a curve and for its jobs are different things. */
bool curve_differentiates(const struct curve *curve, const char *quantity);

/* Whether a gap reaches in between two couplings. */
bool curve_has_gap(const struct curve *curve, double low, double high);

/* Warns of the widest gap in any curve. */
void curves_warn_of_gaps(const struct curves *curves, struct doubts *doubts);
