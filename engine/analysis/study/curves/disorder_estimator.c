/* The estimator under disorder.
 *
 * Each job has realizations of its own, so their histograms cannot be pooled. Each job is
 * reweighted by itself, within each realization, to the nodes that it reaches. A node is the mean
 * of these independent estimates, with the weights
 *
 *     w = samples (1 - d^2 / reach^2)^2    for a distance d < reach,
 *
 * which fade smoothly and depend on no noise of the observable. */
#include <stdlib.h>

#include "engine/analysis/job/disorder/averager.h"
#include "engine/analysis/study/curves/nodes.h"
#include "engine/base/memory.h"

enum { MIN_NODES = 24 }; /* fewer than for a histogram, since each costs a pass over every row */

static struct tilt tilt_to(const struct builder *builder, const struct line_run *run,
                           double coupling)
{
    const struct system target = builder_system_at(builder, coupling);
    return tilt_of(&run->job->member->system, &target, builder_direction_at(builder, coupling));
}

static double weight_at(const struct builder *builder, const struct line_run *run,
                        struct line_place place)
{
    const struct results_summary *summary = &run->job->member->results->summary;
    double distance = fabs(place.position - run->position);
    if (summary->samples == 0 || distance >= summary->reach)
        return 0;
    if (place.coupling != run->job->coupling) {
        const struct vector step = tilt_to(builder, run, place.coupling).step;
        if (energy_is_frozen(run->spread, step))
            return 0;
        distance = fmax(distance, energy_deviation(run->spread, step));
    }
    return (double)summary->samples * pow(fmax(1 - pow(distance / summary->reach, 2), 0), 2);
}

/* Until every run is added, an estimate's error holds its variance. */
static void add_share(struct resampled *sum, double share, const struct resampled *term)
{
    sum->estimate.value += share * term->estimate.value;
    sum->estimate.error += pow(share * term->estimate.error, 2);
    for (size_t i = 0; i < RESAMPLES; i++)
        sum->shifts[i] += (float)(share * term->shifts[i]);
}

/* Adds a run's share to each node that it reaches. For each node, `totals` has the sum of w. */
static bool add_run(const struct builder *builder, const struct line_run *run,
                    const struct line_place *places, const double *totals, struct error *error)
{
    struct curve *curve = builder->curve;
    const struct member *member = run->job->member;
    size_t *nodes = allocate(curve->node_count, sizeof *nodes), count = 0;
    struct tilt *tilts = allocate(curve->node_count, sizeof *tilts);
    for (size_t node = 0; node < curve->node_count; node++) {
        if (weight_at(builder, run, places[node]) == 0)
            continue;
        tilts[count] = tilt_to(builder, run, places[node].coupling);
        nodes[count++] = node;
    }
    const size_t width = curve->observable_count;
    struct resampled *values = allocate(count * width, sizeof *values);
    struct averager averager =
        averager_create(&member->system, &member->layout, curve->observables, width);
    const struct series_source source = builder->source;
    struct realizations realizations;
    const bool ok =
        count == 0 || (source.open_realizations(source.context, member, &realizations, error) &&
                       averager_reweight(&averager, &realizations, member->results->summary.reach,
                                         tilts, count, values, error));
    for (size_t i = 0; ok && i < count; i++) {
        const size_t node = nodes[i];
        const double share = weight_at(builder, run, places[node]) / totals[node];
        curve->nodes[node].deviation += share * energy_deviation(run->spread, tilts[i].direction);
        for (size_t j = 0; j < width; j++)
            add_share(&curve_node_values(curve, node)[j], share, &values[i * width + j]);
    }
    averager_release(&averager);
    free(values);
    free(tilts);
    free(nodes);
    return ok;
}

/* The piece is the whole curve. Its nodes are the places of the grid that some run reaches. */
static bool add_piece(struct builder *builder, const struct piece *piece, struct error *error)
{
    struct curve *curve = builder->curve;
    builder->spacing = nodes_spacing(piece->last->position);
    size_t count;
    struct line_place *places = nodes_grid(builder, piece, &count);
    double *totals = allocate(count, sizeof *totals), position = 0;
    for (size_t i = 0; i < count; i++) {
        const struct line_place place = places[i];
        double total = 0;
        for (const struct line_run *run = piece->first; run <= piece->last; run++)
            total += weight_at(builder, run, place);
        if (total == 0 || !nodes_can_add(curve, place.coupling))
            continue;
        places[curve->node_count] = place;
        totals[curve->node_count] = total;
        nodes_add(curve, (struct node){place.coupling, .distance = place.position - position});
        position = place.position;
    }
    bool ok = true;
    for (const struct line_run *run = piece->first; ok && run <= piece->last; run++)
        ok = add_run(builder, run, places, totals, error);
    for (size_t i = 0; i < curve->node_count * curve->observable_count; i++)
        resampled_set_error(&curve->values[i], sqrt(curve->values[i].estimate.error));
    free(totals);
    free(places);
    return ok;
}

const struct estimator disorder_estimator = {
    .pooling = POOL_ALL,
    .min_nodes = MIN_NODES,
    .add_piece = add_piece,
};
