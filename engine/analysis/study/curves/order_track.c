#include "engine/analysis/study/curves/order_track.h"

#include <stdlib.h>

#include "engine/base/memory.h"

const char *const order_measure_quantities[] = {
    [ORDEREDNESS] = "binder",       [ORDER_LOGIT] = "binder",    [LOG_CHI] = "chi",
    [LOG_XI_OVER_L] = "xi_over_l",  [WRAPPING_X] = "wrapping_x", [WRAPPING_ANY] = "wrapping_any",
    [WRAPPING_ALL] = "wrapping_all"};

static struct resampled measure_of(const struct system *system, struct order_parameter order,
                                   enum order_measure measure, const struct resampled *reading)
{
    if (measure == LOG_CHI || measure == LOG_XI_OVER_L) {
        const double value = reading->estimate.value,
                     unit = measure == LOG_CHI ? 1 : system->geometry.size;
        return resampled_map(reading, log(value / unit), 1 / value);
    }
    if (measure != ORDEREDNESS && measure != ORDER_LOGIT)
        return *reading;
    const struct resampled g = orderedness(system, order.field, reading);
    return measure == ORDER_LOGIT ? order_logit(&g) : g;
}

/* The energy_distance from a curve's first node to a coupling. */
static double distance_to(const struct curve *curve, double coupling)
{
    double sum = 0;
    for (const struct node *node = curve->nodes + 1;
         node < curve->nodes + curve->node_count && node[-1].coupling < coupling; node++)
        sum += node->distance *
               fmin((coupling - node[-1].coupling) / (node->coupling - node[-1].coupling), 1);
    return sum;
}

struct filling {
    const struct curve *source;
    struct curve *curve;
    struct resampled *values;
};

static void keep(struct filling *out, double coupling, struct resampled value)
{
    const size_t count = out->curve->node_count;
    const double last = count > 0 ? out->curve->nodes[count - 1].coupling : -INFINITY;
    if (isnan(value.estimate.value) || coupling <= last)
        return;
    out->values[count] = value;
    out->curve->nodes[out->curve->node_count++] = (struct node){
        coupling,
        count > 0 ? distance_to(out->source, coupling) - distance_to(out->source, last) : 0,
        .deviation = curve_deviation_at(out->source, coupling)};
}

struct track order_track_create(const struct curve *curve, struct order_parameter order,
                                enum order_measure measure)
{
    char quantity[OBSERVABLE_NAME_SIZE], name[OBSERVABLE_NAME_SIZE];
    order_observable(order, order_measure_quantities[measure], quantity);
    quantity_observable(quantity, name);
    const size_t index = observables_find(curve->observables, curve->observable_count, name),
                 most = curve->node_count + curve->job_count;
    struct filling out = {curve, allocate(1, sizeof *curve), allocate(most, sizeof *out.values)};
    out.curve->system = curve->system;
    out.curve->nodes = allocate(most, sizeof *curve->nodes);

    const struct curve_job *job = curve->jobs, *end = job + curve->job_count;
    bool follows_hole = false;
    for (size_t node = 0; index < curve->observable_count && node < curve->node_count; node++) {
        const double coupling = curve->nodes[node].coupling;
        const struct resampled value =
            measure_of(&curve->system, order, measure, &curve_node_values(curve, node)[index]);
        const bool is_hole = isnan(value.estimate.value);
        for (; job < end && job->coupling <= coupling; job++) {
            if (!(is_hole || (follows_hole && job->coupling < coupling)) ||
                job->member->results->summary.sweeps < MIN_CURVE_SWEEPS)
                continue;
            const struct readings readings = member_readings(job->member);
            const struct resampled *own = readings_find(&readings, name);
            if (own)
                keep(&out, job->coupling, measure_of(&curve->system, order, measure, own));
        }
        keep(&out, coupling, value);
        follows_hole = is_hole;
    }
    return (struct track){out.curve, out.values};
}

void order_track_release(struct track *track)
{
    free(track->curve->nodes);
    free((void *)track->curve);
    free(track->values);
}
