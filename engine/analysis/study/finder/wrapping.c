#include "engine/analysis/study/finder/wrapping.h"

#include <stdlib.h>

#include "engine/analysis/job/reweight/cluster_weights.h"
#include "engine/base/memory.h"

#define CLEAR_ERRORS 8
#define ROUNDING 1e-9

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
static void add_own_values(struct curve *curve, const struct curve_job *job)
{
    const struct readings readings = member_readings(job->member);
    for (size_t node = 0; node < curve->node_count; node++) {
        struct resampled *values = curve->values + node * curve->observable_count;
        for (size_t i = 0;
             curve->nodes[node].coupling == job->coupling && i < curve->observable_count; i++) {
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
    if (!(layout_needs(&curve->jobs->member->layout) & NEEDS_CLUSTERS))
        return true;
    struct opener *openers = allocate(curve->job_count, sizeof *openers);
    struct cluster_run *runs = allocate(curve->job_count, sizeof *runs);
    struct cluster_target *targets = allocate(curve->node_count, sizeof *targets);
    struct cluster_line problem = {
        0, runs, curve->node_count, targets, curve->observable_count, curve->observables};
    for (size_t i = 0; i < curve->job_count; i++) {
        const struct member *member = curve->jobs[i].member;
        const struct results_summary *summary = &member->results->summary;
        openers[i] = (struct opener){source, member};
        if (summary->series_sweeps >= MIN_CURVE_SWEEPS)
            runs[problem.run_count++] =
                (struct cluster_run){curve->jobs[i].coupling, &member->system, &member->layout,
                                     summary_tau(summary),    open_member,     &openers[i]};
    }
    for (size_t i = 0; i < curve->node_count; i++) {
        const double place = curve->nodes[i].coupling;
        targets[i] = (struct cluster_target){place, line_system_at(line, &curve->system, place),
                                             curve->values + i * curve->observable_count};
    }
    const bool ok = clusters_reweight(&problem, error);
    for (size_t i = 0; ok && i < curve->job_count; i++)
        add_own_values(curve, &curve->jobs[i]);
    free(openers);
    free(runs);
    free(targets);
    return ok;
}

static bool has_value(const struct readings *readings, const char *name)
{
    const struct resampled *found = readings_find(readings, name);
    return found && !isnan(found->estimate.value);
}

/* The distance of energy_distance from a curve's first node to a coupling. */
static double distance_to(const struct curve *curve, double coupling)
{
    double sum = 0;
    for (const struct node *node = curve->nodes + 1;
         node < curve->nodes + curve->node_count && node[-1].coupling < coupling; node++)
        sum += node->distance *
               fmin((coupling - node[-1].coupling) / (node->coupling - node[-1].coupling), 1);
    return sum;
}

static void copy_node(const struct curve *curve, double coupling, const struct readings *readings,
                      struct curve *out)
{
    const struct node *last = out->node_count > 0 ? &out->nodes[out->node_count - 1] : NULL;
    if (last && last->coupling == coupling)
        return;
    for (size_t i = 0; i < out->observable_count; i++) {
        const struct resampled *found = readings_find(readings, out->observables[i].name);
        out->values[out->node_count * out->observable_count + i] = found ? *found : NO_RESAMPLED;
    }
    out->nodes[out->node_count++] = (struct node){
        coupling,
        .distance = last ? distance_to(curve, coupling) - distance_to(curve, last->coupling) : 0};
}

/* A copy of a curve with only the nodes at which an observable has a value, so that interpolation
 * spans the others and owns up to its error. Where it cannot be reweighted at all, as with
 * disorder, the jobs are the nodes. The caller frees the nodes and the values. */
static struct curve without_holes(const struct curve *curve, const char *name)
{
    const size_t row = curve->observable_count, most = MAX(curve->node_count, curve->job_count);
    struct curve out = *curve;
    out.node_count = 0;
    out.nodes = allocate(most, sizeof *out.nodes);
    out.values = allocate(most * row, sizeof *out.values);
    for (size_t i = 0; i < curve->node_count; i++) {
        const struct readings readings = {row, curve->observables, curve->values + i * row};
        if (has_value(&readings, name))
            copy_node(curve, curve->nodes[i].coupling, &readings, &out);
    }
    if (out.node_count > 0)
        return out;
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        const struct readings readings = member_readings(job->member);
        if (has_value(&readings, name))
            copy_node(curve, job->coupling, &readings, &out);
    }
    return out;
}

/* Two curves that both lie flat at 0 or at 1 would seem to cross there. So this leaves of a bracket
 * only the stretch where the curve is clear of both, and a node more on each side. */
static struct bracket rising_part(const struct curve *curve, const char *name,
                                  struct bracket bracket)
{
    const size_t index = observables_find(curve->observables, curve->observable_count, name);
    struct bracket part = {.low = INFINITY, .high = -INFINITY};
    for (size_t i = 1; i < curve->node_count; i++) {
        const struct estimate a = curve->values[(i - 1) * curve->observable_count + index].estimate,
                              b = curve->values[i * curve->observable_count + index].estimate;
        const double margin = CLEAR_ERRORS * fmax(fmax(a.error, b.error), ROUNDING),
                     low = curve->nodes[i - 1].coupling, high = curve->nodes[i].coupling;
        if (fmax(a.value, b.value) > margin && fmin(a.value, b.value) < 1 - margin &&
            high > bracket.low && low < bracket.high)
            part = (struct bracket){.low = fmin(part.low, low), .high = high};
    }
    return (struct bracket){.low = fmax(part.low, bracket.low),
                            .high = fmin(part.high, bracket.high)};
}

struct estimate locate_wrapping_crossing(const struct curve *small, const struct curve *large,
                                         struct order_parameter order, enum order_measure measure,
                                         struct bracket bracket)
{
    char name[OBSERVABLE_NAME_SIZE];
    order_observable(order, order_measure_quantities[measure], name);
    const struct curve curves[] = {without_holes(small, name), without_holes(large, name)};
    bracket = rising_part(&curves[1], name, bracket);
    const struct estimate crossing =
        curves[0].node_count > 1 && bracket.low < bracket.high
            ? locate_crossing(&curves[0], &curves[1], order, measure, bracket)
            : NO_ESTIMATE;
    for (size_t i = 0; i < LENGTH(curves); i++) {
        free(curves[i].nodes);
        free(curves[i].values);
    }
    return crossing;
}
