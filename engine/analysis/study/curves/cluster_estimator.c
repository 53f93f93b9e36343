#include "engine/analysis/study/curves/cluster_estimator.h"

#include <stdlib.h>

#include "engine/analysis/study/curves/nodes.h"
#include "engine/base/memory.h"

static bool open_member(void *context, const void *member, struct series *out, struct error *error)
{
    const struct series_source *source = context;
    return source->open(source->context, member, out, error);
}

static bool view(const struct builder *builder, struct line_run *run, struct error *error)
{
    struct cluster_state *state = builder->state;
    const struct member *member = run->job->member;
    struct series_source source = builder->source;
    struct bond_run *bonds = &state->runs[state->run_count];
    *bonds = (struct bond_run){member, &member->system, &member->layout,
                               .tau = summary_tau(&member->results->summary)};
    if (!bond_run_measure(bonds, state->field, (struct bond_source){open_member, &source}, error))
        return false;
    if (bonds->is_usable) {
        run->spread = &bonds->spread;
        run->kind = bonds->pattern;
        state->run_count++;
    }
    return true;
}

/* The weights of the bonds follow a curve even where the couplings follow a straight line. */
static struct vector theta_between(const struct builder *builder, const struct line_run *first,
                                   const struct line_run *last)
{
    (void)builder;
    return first[(last - first) / 2].spread->theta;
}

/* Beyond its own runs, a piece serves only the nodes that the one before has not reached. */
static bool add_piece(struct builder *builder, const struct piece *piece, struct error *error)
{
    const struct curve *curve = builder->curve;
    const struct cluster_state *state = builder->state;
    struct cluster_target *targets = allocate(curve->node_count, sizeof *targets);
    size_t count = 0;
    for (size_t node = 0; node < curve->node_count; node++) {
        const double at = curve->nodes[node].coupling;
        const bool is_within =
            at >= piece->first->job->coupling && at <= piece->last->job->coupling;
        if (is_within ||
            (at > piece->low && at < piece->high && !state->table->is_reached[state->field][node]))
            targets[count++] = (struct cluster_target){node, builder_system_at(builder, at)};
    }
    const struct bond_run *first = state->runs + piece->start;
    const struct bond_piece bonds = {
        state->field, first, first + (piece->last - piece->first), {open_member, &builder->source}};
    const bool ok = clusters_reweight(&bonds, targets, count, state->table, error);
    free(targets);
    return ok;
}

const struct estimator cluster_estimator = {
    .pooling = POOL_OVERLAPPING,
    .needs_series = true,
    .fills_in = true,
    .view = view,
    .theta_between = theta_between,
    .add_piece = add_piece,
};
