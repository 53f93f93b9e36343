#include "engine/analysis/study/curves/nodes.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* Nodes lie at this energy_distance, unless that would make more than MAX_NODES. A cubic through
 * nodes this close is good to about 1e-4. */
#define NODE_SPACING 0.35
enum { MAX_NODES = 500 };

/* Beyond its last run, a piece gets no more nodes than this. They span some four deviations, which
 * is further than any run reaches. */
enum { MAX_STEPS_OUTWARDS = 12 };

/* In steps: a run that is nearer than this to the last node gets no node of its own, ... */
#define SHORTEST_STEP 0.75
/* ... an end that is nearer than this is reached in one, ... */
#define LONGEST_LAST_STEP 1.2
/* ... and halving stops at this, since a true jump never gets shorter. */
#define FINEST_STEP 1e-5

double nodes_spacing(double length)
{
    return fmax(NODE_SPACING, length / MAX_NODES);
}

static double widest_step(const struct builder *builder)
{
    return (builder->line->high - builder->line->low) / builder->min_nodes;
}

static struct line_place place_of(const struct line_run *run)
{
    return (struct line_place){run->job->coupling, run->position};
}

struct line_place *nodes_grid(const struct builder *builder, const struct piece *piece,
                              size_t *count)
{
    const double range = builder->line->high - builder->line->low;
    struct line_place *places = allocate(1, sizeof *places);
    places[0] = place_of(piece->first);
    *count = 1;
    double wanted = 0; /* steps, since the last place */
    for (const struct line_run *run = piece->first + 1; run <= piece->last; run++) {
        const struct line_place from = places[*count - 1], to = place_of(run);
        wanted += fmax((to.position - run[-1].position) / builder->spacing,
                       builder->min_nodes * (to.coupling - run[-1].job->coupling) / range);
        if (wanted < SHORTEST_STEP && run < piece->last)
            continue;
        const int steps = (int)fmax(round(wanted), 1);
        places = reallocate(places, *count + (size_t)steps, sizeof *places);
        for (int i = 1; i < steps; i++)
            places[(*count)++] =
                (struct line_place){from.coupling + (to.coupling - from.coupling) * i / steps,
                                    from.position + (to.position - from.position) * i / steps};
        places[(*count)++] = to;
        wanted = 0;
    }
    return places;
}

bool nodes_can_add(const struct curve *curve, double coupling)
{
    return curve->node_count == 0 || coupling > curve->nodes[curve->node_count - 1].coupling;
}

struct resampled *nodes_add(struct curve *curve, struct node node)
{
    const size_t index = curve->node_count++, width = curve->observable_count;
    curve->nodes = reallocate(curve->nodes, curve->node_count, sizeof *curve->nodes);
    curve->values = reallocate(curve->values, curve->node_count * width, sizeof *curve->values);
    node.distance = index > 0 ? node.distance : 0;
    curve->nodes[index] = node;
    return memset(curve_node_values(curve, index), 0, width * sizeof *curve->values);
}

/* A node whose distance and deviation follow from the spread of the energies there. */
static struct resampled *add_with_spread(struct builder *builder, double coupling,
                                         const struct energy_spread *spread, bool is_measured)
{
    /* Without the energies that the coupling multiplies, nothing says how smooth the curve is. */
    const double distance =
        builder->line->can_reweight ? energy_distance(&builder->last, spread) : 2 * GAP_DISTANCE;
    const double deviation = energy_deviation(spread, builder_direction_at(builder, coupling));
    builder->last = *spread;
    return nodes_add(builder->curve, (struct node){coupling, distance, deviation, is_measured});
}

void nodes_add_measured(struct builder *builder, const struct curve_job *job)
{
    const struct curve *curve = builder->curve;
    if (job->member->results->summary.sweeps < MIN_CURVE_SWEEPS ||
        !nodes_can_add(curve, job->coupling))
        return;
    const struct readings readings = member_readings(job->member);
    struct resampled *values = add_with_spread(builder, job->coupling, curve_job_spread(job), true);
    for (size_t i = 0; i < curve->observable_count; i++) {
        const struct resampled *found = readings_find(&readings, curve->observables[i].name);
        /* A job's own derivatives are with respect to the temperature. */
        values[i] = found && !curve->observables[i].quantity->is_derivative ? *found : NO_RESAMPLED;
    }
}

static void add_reweighted(struct builder *builder, struct ensemble *ensemble, double coupling)
{
    const struct curve *curve = builder->curve;
    const struct system system = builder_system_at(builder, coupling);
    if (!nodes_can_add(curve, coupling) ||
        !ensemble_move(ensemble, &system, builder_direction_at(builder, coupling)))
        return;
    struct resampled *values = add_with_spread(builder, coupling, &ensemble->spread, false);
    for (size_t i = 0; i < curve->observable_count; i++)
        values[i] = ensemble_estimate(ensemble, &curve->observables[i]);
}

/* Nodes from a piece's outermost run towards `limit`, but half a step short of it, so that they
 * keep clear of the next piece's. They end before the first place that the samples do
 * not support. */
static void add_outwards(struct builder *builder, struct ensemble *ensemble,
                         const struct line_run *run, double limit)
{
    const double start = run->job->coupling, reach = limit - start;
    const double deviation = energy_deviation(run->spread, builder_direction_at(builder, start));
    const double widest = fmin(builder->spacing / deviation, widest_step(builder));
    const double steps = ceil(fabs(reach) / widest - 0.5), step = reach / (steps + 0.5);
    int count = 0;
    for (; count < fmin(steps, MAX_STEPS_OUTWARDS); count++) {
        const struct system system = builder_system_at(builder, start + (count + 1) * step);
        if (!ensemble_supports(ensemble, &system))
            break;
    }
    for (int i = 0; i < count; i++)
        add_reweighted(builder, ensemble, start + (step > 0 ? i + 1 : count - i) * step);
}

void nodes_add_on_grid(struct builder *builder, const struct piece *piece,
                       struct ensemble *ensemble)
{
    size_t count;
    struct line_place *places = nodes_grid(builder, piece, &count);
    add_outwards(builder, ensemble, piece->first, piece->low);
    for (size_t i = 0; i < count; i++)
        add_reweighted(builder, ensemble, places[i].coupling);
    add_outwards(builder, ensemble, piece->last, piece->high);
    free(places);
}

void nodes_add_adaptively(struct builder *builder, const struct piece *piece,
                          struct ensemble *ensemble)
{
    struct curve *curve = builder->curve;
    const double widest = widest_step(builder), high = piece->high;
    const size_t before = curve->node_count;
    /* The first node keeps clear of the last piece's, whose noise is another. */
    double low = piece->low;
    const struct system start = builder_system_at(builder, low);
    const struct vector direction = builder_direction_at(builder, low);
    if (before > 0 && ensemble_move(ensemble, &start, direction))
        low += fmin(builder->spacing / energy_deviation(&ensemble->spread, direction),
                    fmin(widest, (high - low) / 2));
    add_reweighted(builder, ensemble, low);
    for (double at = low, step = widest; at < high;) {
        const size_t count = curve->node_count;
        const struct energy_spread last = builder->last;
        const double next = high - at < LONGEST_LAST_STEP * step ? high : at + step;
        add_reweighted(builder, ensemble, next);
        const double distance =
            curve->node_count > count && count > before ? curve->nodes[count].distance : 0;
        if (distance > 2 * builder->spacing && step > FINEST_STEP * widest) {
            curve->node_count = count;
            builder->last = last;
            step /= 2;
        } else {
            at = next;
            step = fmin(distance < builder->spacing ? 2 * step : step, widest);
        }
    }
}
