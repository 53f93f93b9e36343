/* What the builder of curves asks of an estimator, which turns one piece of a scan into values.
 *
 * To add one, define its struct estimator in a file of its own, with the help of nodes.h. Then
 * declare it below, and give it a row in estimator.c. */
#pragma once

#include "engine/analysis/study/curves/curve.h"

/* The work on one curve. */
struct builder {
    struct curve *curve;
    const struct line *line;
    struct series_source source;
    void *state; /* of the estimator, if it has any */

    double spacing;            /* of the nodes, as an energy_distance */
    int min_nodes;             /* over the whole line */
    struct energy_spread last; /* at the latest node */
};

/* A job as an estimator sees it. */
struct line_run {
    const struct curve_job *job;
    const struct energy_spread *spread; /* of the energies that it is reweighted in */
    uint64_t kind;                      /* runs of different kinds are never pooled */
    double position;                    /* the sum of energy_distance over the runs up to it */
};

/* Neighbouring runs that are reweighted together. */
struct piece {
    const struct line_run *first, *last;
    size_t start;     /* the number of runs before the first */
    double low, high; /* the couplings that it should serve, as far as it reaches */
};

enum pooling {
    POOL_OVERLAPPING, /* runs of one kind, while they overlap and theta keeps a straight line */
    POOL_NONE,        /* each run is a piece */
    POOL_ALL,         /* all are one piece */
};

struct estimator {
    enum pooling pooling;

    /* Whether it reads the stored series. If not, it gets every job, and must judge their reach. */
    bool needs_series;

    /* Whether it adds observables to the nodes of another estimator, and places none itself. */
    bool fills_in;

    /* For one that places nodes: no step is much wider than the line over this number. */
    int min_nodes;

    /* NULL for one that reweights in the jobs' own energies. Otherwise it sets a run's spread and
     * kind, or the spread to NULL if the run is of no use. */
    bool (*view)(const struct builder *builder, struct line_run *run, struct error *error);

    /* For POOL_OVERLAPPING: theta about halfway between two runs. */
    struct vector (*theta_between)(const struct builder *builder, const struct line_run *first,
                                   const struct line_run *last);

    /* Pieces come by rising coupling. */
    bool (*add_piece)(struct builder *builder, const struct piece *piece, struct error *error);
};

extern const struct estimator multi_histogram_estimator, multicanonical_estimator,
    disorder_estimator;

/* The one that places the nodes of jobs that average in this way. */
const struct estimator *estimator_for(enum averaging averaging);
