/* The estimators that pour a piece's series into one histogram, and reweight that. Canonical runs
 * are pooled by the multi-histogram method. A multicanonical run covers its share alone. */
#include "engine/analysis/study/curves/nodes.h"
#include "engine/base/memory.h"

enum { MIN_NODES = 40 }; /* enough to draw a smooth curve, even of the smallest lattice */

static struct vector theta_between(const struct builder *builder, const struct line_run *first,
                                   const struct line_run *last)
{
    return line_theta_at(builder->line, &builder->curve->system,
                         (first->job->coupling + last->job->coupling) / 2);
}

/* Its cells follow the line through four places, and suit the run with the widest energies. */
static void create_histogram(const struct builder *builder, const struct piece *piece,
                             struct histogram *histogram)
{
    const struct system *system = &builder->curve->system;
    const double low = piece->low, high = piece->high;
    const struct vector steps[] = {line_step(builder->line, system, low, high),
                                   line_step(builder->line, system, low, (2 * low + high) / 3),
                                   line_step(builder->line, system, low, (low + 2 * high) / 3)};
    const struct energy_spread *widest = piece->first->spread;
    for (const struct line_run *run = piece->first; run <= piece->last; run++)
        if (energy_deviation(run->spread, steps[0]) > energy_deviation(widest, steps[0]))
            widest = run->spread;
    histogram_create(histogram, &piece->first->job->member->layout, widest, steps, LENGTH(steps));
}

static bool reweight_piece(struct builder *builder, const struct piece *piece,
                           node_placer *add_nodes, struct error *error)
{
    struct histogram histogram;
    create_histogram(builder, piece, &histogram);
    bool ok = true;
    for (const struct line_run *run = piece->first; ok && run <= piece->last; run++) {
        const struct member *member = run->job->member;
        struct series series;
        ok = builder->source.open(builder->source.context, member, &series, error) &&
             histogram_add(&histogram, &series, &member->layout, run->spread,
                           summary_tau(&member->results->summary), error);
    }
    if (ok) {
        struct ensemble ensemble;
        ensemble_create(&ensemble, &histogram);
        add_nodes(builder, piece, &ensemble);
        ensemble_release(&ensemble);
    }
    histogram_release(&histogram);
    return ok;
}

static bool add_canonical(struct builder *builder, const struct piece *piece, struct error *error)
{
    return reweight_piece(builder, piece, nodes_add_on_grid, error);
}

static bool add_multicanonical(struct builder *builder, const struct piece *piece,
                               struct error *error)
{
    return reweight_piece(builder, piece, nodes_add_adaptively, error);
}

const struct estimator multi_histogram_estimator = {
    .pooling = POOL_OVERLAPPING,
    .needs_series = true,
    .min_nodes = MIN_NODES,
    .theta_between = theta_between,
    .add_piece = add_canonical,
};

const struct estimator multicanonical_estimator = {
    .pooling = POOL_NONE,
    .needs_series = true,
    .min_nodes = MIN_NODES,
    .add_piece = add_multicanonical,
};
