#include "engine/analysis/scan/clusters.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis/reweight/clusters.h"
#include "engine/base/memory.h"

struct opener {
    struct series_source source;
    const struct member *member;
};

static bool open_member(const void *context, struct series *out, struct error *error)
{
    const struct opener *opener = context;
    return opener->source.open(opener->source.context, opener->member, out, error);
}

/* Where reweighting gives nothing at a job's own coupling, the job's own value stands. */
static void add_own_values(struct curve *curve, const struct stop *stop)
{
    const struct readings readings = member_readings(stop->member);
    for (size_t node = 0; node < curve->node_count; node++) {
        struct resampled *values = curve->values + node * curve->observable_count;
        for (size_t i = 0;
             curve->nodes[node].coupling == stop->coupling && i < curve->observable_count; i++) {
            const struct resampled *own = readings_find(&readings, curve->observables[i].name);
            if (own && observable_kind(&curve->observables[i]) == EXTRA_OF_BONDS &&
                isnan(values[i].estimate.value))
                values[i] = *own;
        }
    }
}

bool curve_add_clusters(struct curve *curve, const struct line *line, struct series_source source,
                        struct error *error)
{
    if (!(layout_needs(&curve->stops->member->layout) & NEEDS_CLUSTERS))
        return true;
    struct opener *openers = allocate(curve->stop_count, sizeof *openers);
    struct cluster_run *runs = allocate(curve->stop_count, sizeof *runs);
    struct cluster_target *targets = allocate(curve->node_count, sizeof *targets);
    struct cluster_line problem = {
        0, runs, curve->node_count, targets, curve->observable_count, curve->observables};
    for (size_t i = 0; i < curve->stop_count; i++) {
        const struct member *member = curve->stops[i].member;
        const struct results_summary *summary = &member->results->summary;
        openers[i] = (struct opener){source, member};
        if (summary->series_sweeps >= MIN_CURVE_SWEEPS)
            runs[problem.run_count++] =
                (struct cluster_run){curve->stops[i].coupling, &member->system, &member->layout,
                                     summary_tau(summary),     open_member,     &openers[i]};
    }
    for (size_t i = 0; i < curve->node_count; i++) {
        targets[i] = (struct cluster_target){curve->nodes[i].coupling, curve->system,
                                             curve->values + i * curve->observable_count};
        line->move(line->context, targets[i].place, &targets[i].system);
    }
    const bool ok = clusters_reweight(&problem, error);
    for (size_t i = 0; ok && i < curve->stop_count; i++)
        add_own_values(curve, &curve->stops[i]);
    free(openers);
    free(runs);
    free(targets);
    return ok;
}

/* A copy of a curve without the nodes at which a track has no value, so that interpolation spans
 * them and owns up to its error. The caller frees its nodes and its values. */
static struct curve without_holes(const struct curve *curve, struct order_parameter order,
                                  enum order_measure measure)
{
    const struct track track = track_of_order(curve, order, measure);
    const size_t row = curve->observable_count;
    struct curve out = *curve;
    out.node_count = 0;
    out.nodes = allocate(curve->node_count, sizeof *out.nodes);
    out.values = allocate(curve->node_count * row, sizeof *out.values);
    double distance = 0;
    for (size_t i = 0; i < curve->node_count; i++) {
        distance += curve->nodes[i].distance;
        if (isnan(track.values[i].estimate.value))
            continue;
        memcpy(out.values + out.node_count * row, curve->values + i * row,
               row * sizeof *out.values);
        out.nodes[out.node_count] = curve->nodes[i];
        out.nodes[out.node_count++].distance = distance;
        distance = 0;
    }
    free(track.values);
    return out;
}

struct estimate locate_wrapping_crossing(const struct curve *small, const struct curve *large,
                                         struct order_parameter order, enum order_measure measure,
                                         struct bracket bracket)
{
    const struct curve curves[] = {without_holes(small, order, measure),
                                   without_holes(large, order, measure)};
    const struct estimate crossing =
        curves[0].node_count > 1 && curves[1].node_count > 1
            ? locate_crossing(&curves[0], &curves[1], order, measure, bracket)
            : NO_ESTIMATE;
    for (size_t i = 0; i < LENGTH(curves); i++) {
        free(curves[i].nodes);
        free(curves[i].values);
    }
    return crossing;
}
