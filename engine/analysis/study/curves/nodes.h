/* Where the nodes of a curve go, and adding them. Nodes are added by rising coupling. */
#pragma once

#include "engine/analysis/job/reweight/ensemble.h"
#include "engine/analysis/study/curves/estimator.h"

static inline struct system builder_system_at(const struct builder *builder, double coupling)
{
    return line_system_at(builder->line, &builder->curve->system, coupling);
}

static inline struct vector builder_direction_at(const struct builder *builder, double coupling)
{
    return line_direction_at(builder->line, &builder->curve->system, coupling);
}

/* The energy_distance between nodes, on a line that is `length` long by that measure. */
double nodes_spacing(double length);

/* A place for a node. Its position is measured as that of struct line_run. */
struct line_place {
    double coupling, position;
};

/* Places from a piece's first run to its last, as many between two runs as the builder's spacing
 * and min_nodes ask for. The caller frees them. */
struct line_place *nodes_grid(const struct builder *builder, const struct piece *piece,
                              size_t *count);

/* Whether a coupling lies past the last node, as that of a new one must. */
bool nodes_can_add(const struct curve *curve, double coupling);

/* Returns the new node's values, all zeros, for the caller to fill. */
struct resampled *nodes_add(struct curve *curve, struct node node);

/* A job's own values as a node, unless it is too short. */
void nodes_add_measured(struct builder *builder, const struct curve_job *job);

/* Two ways to cover a piece with nodes from its ensemble, wherever that supports them. */
typedef void node_placer(struct builder *builder, const struct piece *piece,
                         struct ensemble *ensemble);

/* On the grid, and onwards from its ends. The runs' spreads must tell how fast averages change. */
node_placer nodes_add_on_grid;

/* From low to high, halving each step that turns out too long. At a transition of first order,
 * averages change far faster than just beside it. */
node_placer nodes_add_adaptively;
