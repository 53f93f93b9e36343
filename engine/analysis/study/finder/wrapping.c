#include "engine/analysis/study/finder/wrapping.h"

#include <stdlib.h>

#include "engine/base/memory.h"

#define CLEAR_ERRORS 8
#define ROUNDING 1e-9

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
